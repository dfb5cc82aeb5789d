import type { Services } from "@coursegit/gate/services";
import type { Route } from "../frame/api/route.ts";
import { courseFilter, pageOf, paging } from "../frame/api/shapes.ts";
import { addAlias } from "./add-alias.ts";
import { Alias, newAlias } from "./aliases.shapes.ts";
import { deleteAlias, getAlias, listAliases } from "./aliases.ts";

export function aliasRoutes(route: Route, services: Services): void {
  route(
    "GET /aliases",
    { summary: "List aliases", query: { ...paging, course: courseFilter.course }, reply: pageOf(Alias) },
    ({ caller, query }) => listAliases(services, caller, query),
  );
  route(
    "POST /aliases",
    { summary: "Make an old path lead to a new one", body: newAlias, reply: Alias, creates: true },
    ({ caller, body }) => addAlias(services, caller, body),
  );
  route("GET /aliases/{id}", { summary: "Show an alias", reply: Alias }, ({ caller, params }) =>
    getAlias(services, caller, params.id),
  );
  route("DELETE /aliases/{id}", { summary: "Delete an alias" }, ({ caller, params }) =>
    deleteAlias(services, caller, params.id),
  );
}
