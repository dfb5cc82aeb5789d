/** Versions of starter code in the API: what a request may ask for, and what a reply shows. */
import { z } from "@hono/zod-openapi";
import { flag, moment, momentOrNull, textOrNull } from "../frame/api/shapes.ts";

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
    lfsFiles: z
      .array(
        z.object({
          path: z.string(),
          size: z.number().describe("Of the real file, in bytes."),
          missing: z.boolean().describe("The task lacks its content, so only the pointer goes out."),
        }),
      )
      .describe("Those of `paths` that are kept in Git LFS."),
    likelySolutions: texts("Those of `paths` that look like a solution."),
    warnings: z.array(z.string()),
    withheld: z.array(z.string()).describe("The staff-only files that were left out."),
    exposed: z.array(z.string()).describe("Staff-only files that students can still read in an earlier version."),
  })
  .openapi("Published");

export const Withdrawn = z
  .object({
    withdrawn: z.array(z.int()).describe("The version, and those that were built on it."),
    current: z.int().nullable().describe("The version that students get from here on."),
    fetchedBy: texts("The logins of those who have it, or may have: by git, on a page or through the API."),
    keptIn: texts("The repositories that still hold it."),
    published: Published.optional().describe("The newest files, published again without the withdrawn history."),
    warnings: z.array(z.string()),
  })
  .openapi("Withdrawn");

export const Version = z
  .object({
    version: z.int(),
    commit: z.string(),
    sourceCommit: z.string(),
    restores: z.int().nullable().describe("The earlier version whose files this one brought back."),
    publishedBy: z.string(),
    publishedAt: moment,
    withdrawnAt: momentOrNull,
  })
  .openapi("StarterVersion");

const DRY_RUN = "List what would be published, and change nothing.";
export const dryRunFlag = flag(DRY_RUN);
export const tree = z
  .string()
  .regex(/^[0-9a-f]{40}$/)
  .optional()
  .describe("From a dry run. Other files than it listed are refused.");
export const publishOptions = { dryRun: z.boolean().optional().describe(DRY_RUN), tree };

export type PublishOptions = z.output<z.ZodObject<typeof publishOptions>>;

export type Withdrawn = z.output<typeof Withdrawn>;

export type Published = z.output<typeof Published>;

/** The part of `Published` that describes the files. */
export type VersionListing = Omit<Published, "version" | "commit" | "changed" | "dryRun">;
