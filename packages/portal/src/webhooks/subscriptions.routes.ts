import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../frame/api/route.ts";
import { moment, momentOrNull, pageOf, paging, text, textOrNull } from "../frame/api/shapes.ts";
import {
  DELIVERY_STATES,
  deleteWebhook,
  getWebhook,
  listDeliveries,
  listWebhooks,
  MAX_URL_LENGTH,
  putWebhook,
  redeliver,
} from "./subscriptions.ts";

const fields = { name: z.string(), url: z.string(), course: textOrNull, createdAt: moment };
const Webhook = z.object(fields).openapi("Webhook");
const WithSecret = z.object({ ...fields, secret: z.string().optional().describe("Shown once, if it was made here.") });

const Delivery = z
  .object({
    id: z.string(),
    repoId: z.string(),
    user: textOrNull,
    ref: textOrNull,
    after: textOrNull,
    state: z.enum(DELIVERY_STATES),
    attempts: z.int(),
    lastResult: textOrNull,
    nextAttemptAt: momentOrNull,
    createdAt: moment,
  })
  .openapi("Delivery");

const changes = {
  url: z.string().openapi({ maxLength: MAX_URL_LENGTH }).optional(),
  secret: text.optional(),
  course: z.string().nullish().describe("Only this course's pushes are sent. Null means all."),
};

export function webhookRoutes(route: Route, services: Services): void {
  route("GET /webhooks", { summary: "List webhooks", query: paging, reply: pageOf(Webhook) }, ({ caller, query }) =>
    listWebhooks(services, caller, query),
  );
  route("GET /webhooks/{name}", { summary: "Show a webhook", reply: Webhook }, ({ caller, params }) =>
    getWebhook(services, caller, params.name),
  );
  route(
    "PUT /webhooks/{name}",
    { summary: "Create or change a webhook", body: changes, reply: WithSecret, creates: true },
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
