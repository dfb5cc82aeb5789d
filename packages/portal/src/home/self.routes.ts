import { ACCESSES, ROLES } from "@coursegit/core/facts";
import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import { Token } from "../accounts/tokens.shapes.ts";
import type { Route } from "../frame/api/route.ts";
import { deadlines, moment, momentOrNull, pageOf, paging, textOrNull, Verdict } from "../frame/api/shapes.ts";
import { notes, state } from "../submissions/submissions.shapes.ts";
import { listUserRepos, whoAmI } from "./self.ts";

const Self = z
  .object({
    admin: z.boolean(),
    login: textOrNull,
    name: textOrNull,
    email: textOrNull,
    courses: z.array(z.string()).nullable().describe("The only courses that a sealed credential reaches."),
    prefixes: z.array(z.string()).describe("Under these, the caller may make courses and plain repositories."),
    token: z.object(Token.shape).nullable().describe("The user's token that made this request."),
  })
  .openapi("Self");

const submission = z
  .object({ commit: z.string(), pushedAt: moment, pushedBy: z.string(), late: z.boolean() })
  .nullable();

const UserRepo = z
  .object({
    path: z.string(),
    urls: z.object({ http: z.string(), ssh: z.string() }),
    repoId: textOrNull,
    role: z.enum(ROLES).nullable(),
    access: z.enum(ACCESSES).nullable(),
    read: Verdict,
    write: Verdict,
    timezone: z.string(),
    opensAt: momentOrNull,
    ...deadlines,
    state: state.nullable().describe("Null where the caller hands nothing in."),
    notes,
    submission,
    onTime: submission.describe("What stood at the deadline, where the latest push is late."),
    starterNotice: textOrNull,
  })
  .openapi("Reach");

export function selfRoutes(route: Route, services: Services): void {
  route("GET /user", { summary: "Who the caller is", reply: Self }, ({ caller }) => whoAmI(services, caller));
  route(
    "GET /user/repos",
    { summary: "What the caller reaches, and where they stand in each task", query: paging, reply: pageOf(UserRepo) },
    ({ caller, query }) => listUserRepos(services, caller, query),
  );
}
