import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../frame/api/route.ts";
import { pageOf, paging } from "../frame/api/shapes.ts";
import { dryRunFlag, Published, publishOptions, Version, Withdrawn } from "./publish.shapes.ts";
import { listVersions, publish, rollBack } from "./publish.ts";
import { withdraw } from "./withdraw.ts";

const ref = z
  .string()
  .min(1)
  .max(255)
  .optional()
  .describe("In the task's source. Where left out, the default branch that staff have set, or else main.");
const version = z.int32().min(1).openapi({ type: "integer", minimum: 1 });
/** `dryRun` is taken in the query, as for a roster or an upload, and in the body with the other values. */
const query = { dryRun: dryRunFlag };

export function starterRoutes(route: Route, services: Services): void {
  route(
    "POST /courses/{course}/tasks/{task}/publish",
    { summary: "Publish the task's source as starter code", query, body: { ref, ...publishOptions }, reply: Published },
    ({ caller, params, query, body }) =>
      publish(services, caller, params, { ...body, dryRun: query.dryRun || body.dryRun }),
  );
  route(
    "POST /courses/{course}/tasks/{task}/rollback",
    {
      summary: "Publish an earlier version's files again",
      query,
      body: { version, ...publishOptions },
      reply: Published,
    },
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
