import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../frame/api/route.ts";
import { paging, toTime } from "../frame/api/shapes.ts";
import { acceptCommit, takeBackAcceptance } from "./accept.ts";
import type { ReportRow } from "./class-report.ts";
import { reviewSubmissions } from "./review.ts";
import { acceptance, Submission, Submissions } from "./submissions.shapes.ts";

const NOTHING_PUSHED = { commit: null, pushedAt: null, late: false, pushedBy: null, ref: null };

const flatten = (row: ReportRow) => ({ ...row, ...(row.submission ?? NOTHING_PUSHED) });

const at = z
  .string()
  .describe("An RFC 3339 time, or `due` for each owner's own deadline. The latest where left out.")
  .transform((text, context) => (text === "due" ? text : toTime(text, context)))
  .optional();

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
