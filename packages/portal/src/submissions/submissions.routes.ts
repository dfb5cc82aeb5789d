import { NOTE_KINDS } from "@coursegit/core/submission-notes";
import { STATES } from "@coursegit/core/submission-state";
import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../frame/api/route.ts";
import { deadlines, momentOrNull, pageOf, paging, textOrNull, toTime } from "../frame/api/shapes.ts";
import { acceptCommit, takeBackAcceptance } from "./accept.ts";
import type { ReportRow } from "./class-report.ts";
import { reviewSubmissions } from "./review.ts";

export const state = z.enum(STATES);
export const notes = z.array(z.object({ kind: z.enum(NOTE_KINDS), text: z.string() }).openapi("Note"));

const Submission = z
  .object({
    owner: z.string(),
    commit: textOrNull.describe("Null where nothing was pushed."),
    pushedAt: momentOrNull,
    late: z.boolean(),
    pushedBy: textOrNull,
    ref: textOrNull,
    members: z.array(z.string()),
    path: z.string(),
    repoId: textOrNull,
    ...deadlines,
    extended: z.boolean(),
    state: state.describe("Where the owner stands today. It is the same for every `at`."),
    notes,
    ownerId: z.int().describe("The user's or group's ID, which a new name does not change."),
    people: z
      .array(z.object({ login: z.string(), name: textOrNull, email: textOrNull, studentNumber: textOrNull }))
      .describe("The members, as far as the caller may see them in the course's list."),
  })
  .openapi("Submission");

const Submissions = pageOf(Submission).extend({
  taskId: z.int().describe("The task's ID, which a new name does not change."),
  inNoTeam: z
    .array(z.string())
    .nullable()
    .describe("The students who are in no team of a group task. Null if the caller may not list the course's members."),
});

const NOTHING_PUSHED = { commit: null, pushedAt: null, late: false, pushedBy: null, ref: null };

const flatten = (row: ReportRow) => ({ ...row, ...(row.submission ?? NOTHING_PUSHED) });

const at = z
  .string()
  .describe("An RFC 3339 time, or `due` for each owner's own deadline. The latest where left out.")
  .transform((text, context) => (text === "due" ? text : toTime(text, context)))
  .optional();

const acceptance = {
  commit: z.string().describe("A hash, or a branch or tag as it stands now, in the owner's repository."),
  reason: z.string().describe("Shown to staff and to the owner."),
};

const SUBMISSIONS = "/courses/{course}/tasks/{task}/submissions";

export function submissionRoutes(route: Route, services: Services): void {
  route(
    `GET ${SUBMISSIONS}`,
    { summary: "What each student or group had pushed", query: { ...paging, at }, reply: Submissions },
    async ({ caller, params, query }) => {
      const { items, ...rest } = await reviewSubmissions(services, caller, params, query);
      return { items: items.map(flatten), ...rest };
    },
  );
  route(
    `PUT ${SUBMISSIONS}/{owner}`,
    { summary: "Accept a commit as the submission", body: acceptance, reply: Submission },
    async ({ caller, params, body }) => flatten(await acceptCommit(services, caller, params, body)),
  );
  route(`DELETE ${SUBMISSIONS}/{owner}`, { summary: "Take an acceptance back" }, ({ caller, params }) =>
    takeBackAcceptance(services, caller, params),
  );
}
