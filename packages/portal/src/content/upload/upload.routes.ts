import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../../frame/api/route.ts";
import { flag, textOrNull } from "../../frame/api/shapes.ts";
import { dryRunFlag, Published, tree } from "../../starter/publish.routes.ts";
import { repository, targetOf } from "../content.shapes.ts";
import { uploadZip } from "./upload.ts";

const query = {
  ...repository,
  branch: z.string().optional().describe("The default branch where left out. A new one starts from that."),
  message: z.string().optional(),
  merge: flag("Keep the files that the zip lacks."),
  unwrap: flag("Whether to take the files out of a folder that holds them all."),
  encoding: z
    .string()
    .max(40)
    .optional()
    .describe("The code page of names that are not marked as UTF-8, such as `gbk`."),
  publish: flag("For a task's source: publish the commit as starter code."),
  dryRun: dryRunFlag,
  tree,
};

const Uploaded = z
  .object({
    branch: z.string(),
    commit: z.string(),
    changed: z.boolean().describe("False if the branch already had these files, so that no commit was made."),
    files: z.int(),
    unwrapped: textOrNull.describe("The folder that the files were taken out of."),
    leftOut: z.array(z.string()).describe("The .git folders that were left out."),
    receipt: z.array(z.string()).describe("The lines that git shows after a push."),
    guessedEncoding: textOrNull.describe("How names were read that the zip does not mark. `encoding` overrides it."),
    warnings: z.array(z.string()),
    published: Published.optional(),
  })
  .openapi("Uploaded");

export function uploadRoutes(route: Route, services: Services): void {
  route(
    "POST /content/upload",
    { summary: "Push a zip as one commit", query, upload: "application/zip", reply: Uploaded },
    ({ caller, query, c }) =>
      uploadZip(services, caller, targetOf(query), query, {
        declaredBytes: Number(c.req.header("content-length")),
        read: () => c.req.raw.body?.values({ preventCancel: true }) ?? [],
      }),
  );
}
