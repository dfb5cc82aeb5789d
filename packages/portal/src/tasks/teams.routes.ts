import type { Services } from "@coursegit/gate/services";
import type { Route } from "../frame/api/route.ts";
import { pageOf, paging } from "../frame/api/shapes.ts";
import { Team, teamCorrection } from "./teams.shapes.ts";
import { correctTeam, listTeams } from "./teams.ts";

const TEAMS = "/courses/{course}/tasks/{task}/teams";

export function teamRoutes(route: Route, services: Services): void {
  route(
    `GET ${TEAMS}`,
    { summary: "List who is credited in a group task", query: paging, reply: pageOf(Team) },
    ({ caller, params, query }) => listTeams(services, caller, params, query),
  );
  route(
    `PUT ${TEAMS}/{team}`,
    { summary: "Correct a team after its task is due", body: teamCorrection, reply: Team },
    ({ caller, params, body }) => correctTeam(services, caller, params, body),
  );
}
