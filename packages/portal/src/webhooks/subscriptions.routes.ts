import { DELIVERY_STATES } from "@coursegit/db/schema/webhooks";
import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../frame/api/route.ts";
import { pageOf, paging } from "../frame/api/shapes.ts";
import { Delivery, Webhook, WithSecret, webhookChanges } from "./subscriptions.shapes.ts";
import { deleteWebhook, getWebhook, listDeliveries, listWebhooks, putWebhook, redeliver } from "./subscriptions.ts";

export function webhookRoutes(route: Route, services: Services): void {
  route("GET /webhooks", { summary: "List webhooks", query: paging, reply: pageOf(Webhook) }, ({ caller, query }) =>
    listWebhooks(services, caller, query),
  );
  route("GET /webhooks/{name}", { summary: "Show a webhook", reply: Webhook }, ({ caller, params }) =>
    getWebhook(services, caller, params.name),
  );
  route(
    "PUT /webhooks/{name}",
    { summary: "Create or change a webhook", body: webhookChanges, reply: WithSecret, creates: true },
    ({ caller, params, body }) => putWebhook(services, caller, params.name, body),
  );
  route("DELETE /webhooks/{name}", { summary: "Delete a webhook and its deliveries" }, ({ caller, params }) =>
    deleteWebhook(services, caller, params.name),
  );
  route(
    "GET /webhooks/{name}/deliveries",
    {
      summary: "List a webhook's deliveries, oldest first",
      query: { ...paging, state: z.enum(DELIVERY_STATES).optional() },
      reply: pageOf(Delivery),
    },
    ({ caller, params, query }) => listDeliveries(services, caller, params.name, query),
  );
  route(
    "POST /webhooks/{name}/deliveries/{id}/redeliver",
    { summary: "Send a delivery again", reply: Delivery },
    ({ caller, params }) => redeliver(services, caller, params.name, params.id),
  );
}
