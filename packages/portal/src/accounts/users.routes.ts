import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../frame/api/route.ts";
import { pageOf, paging } from "../frame/api/shapes.ts";
import { User, userChanges } from "./users.shapes.ts";
import { deleteUser, getUser, listUsers, putUser } from "./users.ts";

export function userRoutes(route: Route, services: Services): void {
  route(
    "GET /users",
    { summary: "List users", query: { ...paging, email: z.string().optional() }, reply: pageOf(User) },
    ({ caller, query }) => listUsers(services, caller, query),
  );
  route("GET /users/{login}", { summary: "Show a user", reply: User }, ({ caller, params }) =>
    getUser(services, caller, params.login),
  );
  route(
    "PUT /users/{login}",
    { summary: "Create or change a user", body: userChanges, reply: User, creates: true },
    ({ caller, params, body }) => putUser(services, caller, params.login, body),
  );
  route("DELETE /users/{login}", { summary: "Delete a user, but not their work" }, ({ caller, params }) =>
    deleteUser(services, caller, params.login),
  );
}
