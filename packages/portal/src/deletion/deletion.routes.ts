import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../frame/api/route.ts";
import { courseFilter, moment, pageOf, paging } from "../frame/api/shapes.ts";
import { DELETABLE_KINDS } from "./deletion.queries.ts";
import { deleteCourseOrTask, deleteRepo, listDeleted, restore } from "./deletion.ts";
import { purgeExpired, purgeNow } from "./purge.ts";

const thing = { kind: z.enum(DELETABLE_KINDS), id: z.union([z.int(), z.string()]), name: z.string() };
const Deleted = z.object({ ...thing, deletedAt: moment, restorableUntil: moment }).openapi("Deleted");

export function deletedRoutes(route: Route, services: Services): void {
  route("DELETE /courses/{course}", { summary: "Delete a course, restorably", tag: "courses" }, ({ caller, params }) =>
    deleteCourseOrTask(services, caller, params),
  );
  route(
    "DELETE /courses/{course}/tasks/{task}",
    { summary: "Delete a task, restorably", tag: "tasks" },
    ({ caller, params }) => deleteCourseOrTask(services, caller, params),
  );
  route("DELETE /repos/{id}", { summary: "Delete a repository, restorably", tag: "repos" }, ({ caller, params }) =>
    deleteRepo(services, caller, params.id),
  );
  route(
    "GET /deleted",
    {
      summary: "List deleted courses, tasks and repositories",
      query: { ...paging, course: courseFilter.course },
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
