/** A zip upload in the API: its options, and what the reply shows. */
import { z } from "@hono/zod-openapi";
import { flag, textOrNull } from "../../frame/api/shapes.ts";
import { dryRunFlag, Published, tree } from "../../starter/publish.shapes.ts";

export const uploadOptions = {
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

export const Uploaded = z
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

/** Where `unwrap` is left out, wrapper.ts decides by what the branch holds. */
export type UploadOptions = z.output<z.ZodObject<typeof uploadOptions>>;

export type Uploaded = z.output<typeof Uploaded>;
