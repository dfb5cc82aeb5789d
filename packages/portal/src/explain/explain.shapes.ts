/** The question and the answer of `GET /explain`. */
import { ROLES } from "@coursegit/core/facts";
import { z } from "@hono/zod-openapi";
import { deadlines, moment, momentOrNull, restorePlus, textOrNull, Verdict } from "../frame/api/shapes.ts";

/** The `user` that stands for a caller without credentials. No login can have this name. */
export const NOBODY = "@anonymous";

const verdict = z.object({ ...Verdict.shape, rule: z.string() }).openapi("ExplainedVerdict");
const limit = z.number().nullable();

export const Explanation = z
  .object({
    user: z.string(),
    role: z.enum(ROLES).nullable(),
    repository: z.object({ name: z.string(), id: textOrNull }).nullable(),
    aliasOf: textOrNull.describe("If the path is an alias, where it leads for those who may see that."),
    at: moment,
    timezone: z.string(),
    opensAt: momentOrNull,
    ...deadlines,
    late: z.boolean().describe("Whether a push at this time would be late."),
    policy: z.object({
      personalBranches: z.boolean().nullable(),
      protectedPaths: textOrNull.describe("One pattern a line."),
      maxFileBytes: limit,
      maxPushBytes: limit,
      maxRepoBytes: limit,
    }),
    lockedFiles: z
      .array(z.object({ file: z.string(), user: z.string() }))
      .describe("The files that others have locked."),
    read: verdict,
    write: verdict,
    ref: z.object({ name: z.string(), create: verdict, update: verdict, rewind: verdict, delete: verdict }).optional(),
  })
  .openapi("Explanation");

export const question = {
  user: z.string().describe(`A login, an e-mail address, or ${NOBODY}.`),
  path: z.string(),
  ref: z.string().optional(),
  at: z.string().describe("Without an offset it is in the course's zone.").transform(restorePlus).optional(),
};

export type Question = z.output<z.ZodObject<typeof question>>;
