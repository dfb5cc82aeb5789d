import type { Services } from "@coursegit/gate/services";
import type { Route } from "../frame/api/route.ts";
import { pageOf, paging } from "../frame/api/shapes.ts";
import { Delegation, delegationChanges } from "./delegations.shapes.ts";
import { deleteDelegation, getDelegation, listDelegations, putDelegation } from "./delegations.ts";

export function delegationRoutes(route: Route, services: Services): void {
  route(
    "GET /delegations",
    { summary: "List the delegations", query: paging, reply: pageOf(Delegation) },
    ({ caller, query }) => listDelegations(services, caller, query),
  );
  route("GET /delegations/{name}", { summary: "Show a delegation", reply: Delegation }, ({ caller, params }) =>
    getDelegation(services, caller, params.name),
  );
  route(
    "PUT /delegations/{name}",
    { summary: "Hand a name prefix to a user", body: delegationChanges, reply: Delegation, creates: true },
    ({ caller, params, body }) => putDelegation(services, caller, params.name, body),
  );
  route("DELETE /delegations/{name}", { summary: "Take a prefix back" }, ({ caller, params }) =>
    deleteDelegation(services, caller, params.name),
  );
}
