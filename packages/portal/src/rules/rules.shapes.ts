/** Push rules in the API: what a request may set, and what a reply shows. */
import { ROLES } from "@coursegit/core/facts";
import { REF_CHANGES } from "@coursegit/core/refs";
import { z } from "@hono/zod-openapi";
import { patterns, text } from "../frame/api/shapes.ts";

export const MAX_REF_RULES = 200;

const rule = {
  effect: z.enum(["allow", "deny"]),
  pattern: text.describe("A branch, or a full ref name. * is any text, and {login} the pusher."),
  user: z.string().nullish(),
  group: z.string().nullish(),
  role: z.enum(ROLES).nullish(),
};
const refChanges = z.array(z.enum(REF_CHANGES));

export const Rules = z
  .object({
    refs: z.array(z.object({ ...rule, changes: refChanges })),
    personalBranches: z.boolean().nullable(),
    protectedPaths: z.array(z.string()).nullable(),
    maxFileBytes: z.number().nullable(),
    maxPushBytes: z.number().nullable(),
    maxRepoBytes: z.number().nullable(),
  })
  .openapi("Rules");

const bytes = z.int().min(1).nullish();

export const ruleChanges = {
  refs: z
    .array(z.strictObject({ ...rule, changes: refChanges.min(1).optional().describe("All four where left out.") }))
    .max(MAX_REF_RULES)
    .nullish()
    .describe("The whole list. The first rule that fits decides."),
  personalBranches: z.boolean().nullish(),
  protectedPaths: patterns.nullish(),
  maxFileBytes: bytes,
  maxPushBytes: bytes,
  maxRepoBytes: bytes,
};

export type RuleChanges = z.output<z.ZodObject<typeof ruleChanges>>;

/** It names its user or group, where a stored rule has their ID. */
export type RequestedRefRule = NonNullable<RuleChanges["refs"]>[number];
