import type { Services } from "@coursegit/gate/services";
import type { Route } from "../frame/api/route.ts";
import { pageOf, paging } from "../frame/api/shapes.ts";
import { Extension, extensionChanges } from "./extensions.shapes.ts";
import { deleteExtension, getExtension, listExtensions, putExtension } from "./extensions.ts";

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
    { summary: "Give a student or a group more time", body: extensionChanges, reply: Extension, creates: true },
    ({ caller, params, body }) => putExtension(services, caller, params, body),
  );
  route(`DELETE ${EXTENSIONS}/{owner}`, { summary: "Take an extension back" }, ({ caller, params }) =>
    deleteExtension(services, caller, params),
  );
}
