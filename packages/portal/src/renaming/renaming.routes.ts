import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../frame/api/route.ts";
import { Renamed } from "./renaming.shapes.ts";
import { renameCourse, renameGroup, renameTask, renameUser } from "./renaming.ts";

const renames = (what: string) => ({
  summary: `Rename ${what}`,
  body: { to: z.string().describe("The new name.") },
  reply: Renamed,
});

export function renamingRoutes(route: Route, services: Services): void {
  route("POST /users/{login}/rename", renames("a user"), ({ caller, params, body }) =>
    renameUser(services, caller, params.login, body.to),
  );
  route("POST /courses/{course}/rename", renames("a course"), ({ caller, params, body }) =>
    renameCourse(services, caller, params.course, body.to),
  );
  route("POST /courses/{course}/tasks/{task}/rename", renames("a task"), ({ caller, params, body }) =>
    renameTask(services, caller, params, body.to),
  );
  route("POST /courses/{course}/groups/{group}/rename", renames("a course's group"), ({ caller, params, body }) =>
    renameGroup(services, caller, params, body.to),
  );
  route(
    "POST /courses/{course}/tasks/{task}/groups/{group}/rename",
    renames("a task's group"),
    ({ caller, params, body }) => renameGroup(services, caller, params, body.to),
  );
}
