import { publish, rollBack } from "@coursegit/operations/publish";
import { listVersions } from "@coursegit/operations/review";
import type { Services } from "@coursegit/operations/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../route.ts";
import { moment, pageOf, paging } from "../shapes.ts";

export const Published = z
  .object({
    version: z.int(),
    commit: z.string(),
    changed: z.boolean().describe("False if students already had these files, so that no version was made."),
    files: z.int(),
    withheld: z.array(z.string()).describe("The staff-only files that were left out."),
    exposed: z.array(z.string()).describe("Staff-only files that students can still read in an earlier version."),
  })
  .openapi("Published");

const Version = z
  .object({
    version: z.int(),
    commit: z.string(),
    sourceCommit: z.string(),
    restores: z.int().nullable().describe("The earlier version whose files this one brought back."),
    publishedBy: z.string(),
    publishedAt: moment,
  })
  .openapi("StarterVersion");

const ref = z.string().min(1).max(255).optional().describe("In the task's source. Its default branch where left out.");

export function starterRoutes(route: Route, services: Services): void {
  route(
    "POST /courses/{course}/tasks/{task}/publish",
    { summary: "Publish the task's source as starter code", body: { ref }, reply: Published },
    ({ caller, params, body }) => publish(services, caller, params, body.ref),
  );
  route(
    "POST /courses/{course}/tasks/{task}/rollback",
    { summary: "Publish an earlier version's files again", body: { version: z.int32().min(1) }, reply: Published },
    ({ caller, params, body }) => rollBack(services, caller, params, body.version),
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
