import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../frame/api/route.ts";
import { pageOf, paging } from "../frame/api/shapes.ts";
import { deleteGroup, getGroup, listGroups, putGroup } from "./groups.ts";

const Group = z.object({ name: z.string(), members: z.array(z.string()) }).openapi("Group");

const SavedGroup = Group.extend({
  teamsFixedIn: z
    .array(z.string())
    .optional()
    .describe("Tasks whose teams are fixed, so that this does not change them."),
});

const changes = {
  members: z.array(z.string()).max(1000).nullish().describe("All its logins. Each leaves any other group here."),
};

export function groupRoutes(route: Route, services: Services): void {
  const places = [
    ["/courses/{course}", "course"],
    ["/courses/{course}/tasks/{task}", "task"],
  ];
  // The types need to know only of the parameter that both have.
  for (const [place, whose] of places as ["/courses/{course}", string][]) {
    route(
      `GET ${place}/groups`,
      { summary: `List a ${whose}'s own groups`, query: paging, reply: pageOf(Group) },
      ({ caller, params, query }) => listGroups(services, caller, params, query),
    );
    route(`GET ${place}/groups/{group}`, { summary: `Show a ${whose}'s group`, reply: Group }, ({ caller, params }) =>
      getGroup(services, caller, params),
    );
    route(
      `PUT ${place}/groups/{group}`,
      { summary: `Create or change a ${whose}'s group`, body: changes, reply: SavedGroup, creates: true },
      ({ caller, params, body }) => putGroup(services, caller, params, body),
    );
    route(
      `DELETE ${place}/groups/{group}`,
      { summary: `Delete a ${whose}'s group, but not its work` },
      ({ caller, params }) => deleteGroup(services, caller, params),
    );
  }
}
