import type { Services } from "@coursegit/gate/services";
import type { Route } from "../frame/api/route.ts";
import { pageOf, paging } from "../frame/api/shapes.ts";
import { Group, groupChanges, SavedGroup } from "./groups.shapes.ts";
import { deleteGroup, getGroup, listGroups, putGroup } from "./groups.ts";

export function groupRoutes(route: Route, services: Services): void {
  const places = [
    ["/courses/{course}", "course"],
    ["/courses/{course}/tasks/{task}", "task"],
  ];
  // The cast keeps the types simple: they see only {course}, and the operations take {task} where there is one.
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
      { summary: `Create or change a ${whose}'s group`, body: groupChanges, reply: SavedGroup, creates: true },
      ({ caller, params, body }) => putGroup(services, caller, params, body),
    );
    route(
      `DELETE ${place}/groups/{group}`,
      { summary: `Delete a ${whose}'s group, but not its work` },
      ({ caller, params }) => deleteGroup(services, caller, params),
    );
  }
}
