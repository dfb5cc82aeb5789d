import { DELETABLE_KINDS } from "@coursegit/db/deleted";
import { listDeleted, restore } from "@coursegit/operations/provisioning/deletion";
import { purgeExpired, purgeNow } from "@coursegit/operations/provisioning/purge";
import type { Services } from "@coursegit/operations/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../route.ts";
import { moment, pageOf, paging, within } from "../shapes.ts";

const thing = { kind: z.enum(DELETABLE_KINDS), id: z.union([z.int(), z.string()]), name: z.string() };
const Deleted = z.object({ ...thing, deletedAt: moment, restorableUntil: moment }).openapi("Deleted");

export function deletedRoutes(route: Route, services: Services): void {
  route(
    "GET /deleted",
    {
      summary: "List deleted courses, tasks and repositories",
      query: { ...paging, course: within.course },
      reply: pageOf(Deleted),
    },
    ({ caller, query }) => listDeleted(services, caller, query),
  );
  route(
    "POST /deleted/{kind}/{id}/restore",
    { summary: "Put a deleted thing back", reply: z.object(thing) },
    ({ caller, params }) => restore(services, caller, params),
  );
  route("DELETE /deleted/{kind}/{id}", { summary: "Purge one deleted thing now, for good" }, ({ caller, params }) =>
    purgeNow(services, caller, params),
  );
  route(
    "POST /purge",
    { summary: "Purge all that can no longer be restored", reply: z.object({ purged: z.array(z.object(thing)) }) },
    ({ caller }) => purgeExpired(services, caller),
  );
}
