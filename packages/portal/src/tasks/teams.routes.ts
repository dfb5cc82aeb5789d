import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../frame/api/route.ts";
import { pageOf, paging, textOrNull } from "../frame/api/shapes.ts";
import { correctTeam, listTeams } from "./teams.ts";

const Team = z
  .object({
    name: z.string(),
    members: z.array(z.string()),
    fixed: z.boolean().describe("Whether it has stopped following its group, as it does when the task is due."),
    correction: textOrNull.describe("Who changed its members after that, and why."),
  })
  .openapi("Team");

const correction = {
  members: z.array(z.string()).max(1000).describe("All its logins. Each leaves any other team of this task."),
  reason: z.string(),
};

const TEAMS = "/courses/{course}/tasks/{task}/teams";

export function teamRoutes(route: Route, services: Services): void {
  route(
    `GET ${TEAMS}`,
    { summary: "List who is credited in a group task", query: paging, reply: pageOf(Team) },
    ({ caller, params, query }) => listTeams(services, caller, params, query),
  );
  route(
    `PUT ${TEAMS}/{team}`,
    { summary: "Correct a team after its task is due", body: correction, reply: Team },
    ({ caller, params, body }) => correctTeam(services, caller, params, body),
  );
}
