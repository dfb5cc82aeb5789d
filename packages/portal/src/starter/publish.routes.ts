import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../frame/api/route.ts";
import { flag, moment, pageOf, paging, textOrNull } from "../frame/api/shapes.ts";
import { listVersions, publish, rollBack } from "./publish.ts";
import { withdraw } from "./withdraw.ts";

const texts = (description: string) => z.array(z.string()).describe(description);

export const Published = z
  .object({
    version: z.int(),
    commit: textOrNull.describe("Null only in a dry run that would make a version."),
    changed: z.boolean().describe("False if students already had these files, so that no version was made."),
    dryRun: z.boolean(),
    branch: textOrNull.describe("The source's branch. Null for a tag, a hash or an earlier version."),
    sourceCommit: z.string(),
    tree: z.string().describe("Git's hash of the files that go out."),
    files: z.int(),
    paths: texts("The files that go out."),
    likelySolutions: texts("Those of them that look like a solution."),
    warnings: z.array(z.string()),
    withheld: z.array(z.string()).describe("The staff-only files that were left out."),
    exposed: z.array(z.string()).describe("Staff-only files that students can still read in an earlier version."),
  })
  .openapi("Published");

const Withdrawn = z
  .object({
    withdrawn: z.array(z.int()).describe("The version, and those that were built on it."),
    current: z.int().nullable().describe("The version that students get from here on."),
    fetchedBy: texts("The logins of those who have it, or may have: by git, on a page or through the API."),
    keptIn: texts("The repositories that still hold it."),
    published: Published.optional().describe("The newest files, published again without the withdrawn history."),
    warnings: z.array(z.string()),
  })
  .openapi("Withdrawn");

const Version = z
  .object({
    version: z.int(),
    commit: z.string(),
    sourceCommit: z.string(),
    restores: z.int().nullable().describe("The earlier version whose files this one brought back."),
    publishedBy: z.string(),
    publishedAt: moment,
    withdrawnAt: moment.nullable(),
  })
  .openapi("StarterVersion");

const DRY_RUN = "List what would be published, and change nothing.";
export const dryRunFlag = flag(DRY_RUN);
export const tree = z
  .string()
  .regex(/^[0-9a-f]{40}$/)
  .optional()
  .describe("From a dry run. Other files than it listed are refused.");

const ref = z
  .string()
  .min(1)
  .max(255)
  .optional()
  .describe("In the task's source. Where left out, the default branch that staff have set, or else main.");
const version = z.int32().min(1);
/** `dryRun` is taken in the query, as for a roster or an upload, and in the body with the other values. */
const query = { dryRun: dryRunFlag };
const options = { dryRun: z.boolean().optional().describe(DRY_RUN), tree };

export function starterRoutes(route: Route, services: Services): void {
  route(
    "POST /courses/{course}/tasks/{task}/publish",
    { summary: "Publish the task's source as starter code", query, body: { ref, ...options }, reply: Published },
    ({ caller, params, query, body }) =>
      publish(services, caller, params, { ...body, dryRun: query.dryRun || body.dryRun }),
  );
  route(
    "POST /courses/{course}/tasks/{task}/rollback",
    { summary: "Publish an earlier version's files again", query, body: { version, ...options }, reply: Published },
    ({ caller, params, query, body }) =>
      rollBack(services, caller, params, { ...body, dryRun: query.dryRun || body.dryRun }),
  );
  route(
    "POST /courses/{course}/tasks/{task}/withdraw",
    { summary: "Withdraw a version from everyone who has not fetched it", body: { version }, reply: Withdrawn },
    ({ caller, params, body }) => withdraw(services, caller, params, body.version),
  );
  route(
    "GET /courses/{course}/tasks/{task}/versions",
    { summary: "List the versions of the starter code", query: paging, reply: pageOf(Version) },
    async ({ caller, params, query }) => {
      const { items, next } = await listVersions(services, caller, params, query);
      return { items: items.map((row) => ({ ...row, commit: row.commitId, sourceCommit: row.sourceCommitId })), next };
    },
  );
}
