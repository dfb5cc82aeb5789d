import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../frame/api/route.ts";
import { deadlines, pageOf, paging, time } from "../frame/api/shapes.ts";
import { deleteExtension, getExtension, listExtensions, MAX_DAYS, putExtension } from "./extensions.ts";

const Extension = z
  .object({
    owner: z.string(),
    kind: z.enum(["user", "group"]),
    days: z.int().nullable(),
    ...deadlines,
    timezone: z.string(),
    effective: z.object(deadlines).describe("The times that now hold for the owner's repository."),
    warning: z.string().optional().describe("Where the extension reaches no team."),
  })
  .openapi("Extension");

const changes = {
  dueAt: time.nullish(),
  closesAt: time.nullish(),
  days: z.int().min(1).max(MAX_DAYS).nullish().describe("Calendar days in the course's zone, instead of times."),
};

const EXTENSIONS = "/courses/{course}/tasks/{task}/extensions";

export function extensionRoutes(route: Route, services: Services): void {
  route(
    `GET ${EXTENSIONS}`,
    { summary: "List a task's extensions", query: paging, reply: pageOf(Extension) },
    ({ caller, params, query }) => listExtensions(services, caller, params, query),
  );
  route(`GET ${EXTENSIONS}/{owner}`, { summary: "Show an extension", reply: Extension }, ({ caller, params }) =>
    getExtension(services, caller, params),
  );
  route(
    `PUT ${EXTENSIONS}/{owner}`,
    { summary: "Give a student or a group more time", body: changes, reply: Extension, creates: true },
    ({ caller, params, body }) => putExtension(services, caller, params, body),
  );
  route(`DELETE ${EXTENSIONS}/{owner}`, { summary: "Take an extension back" }, ({ caller, params }) =>
    deleteExtension(services, caller, params),
  );
}
