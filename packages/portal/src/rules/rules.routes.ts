import { ROLES } from "@coursegit/core/facts";
import { REF_CHANGES } from "@coursegit/core/refs";
import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../frame/api/route.ts";
import { patterns, text } from "../frame/api/shapes.ts";
import { getRules, NO_RULES, putRules } from "./rules.ts";

const MAX_REF_RULES = 200;

const rule = {
  effect: z.enum(["allow", "deny"]),
  pattern: text.describe("A branch, or a full ref name. * is any text, and {login} the pusher."),
  user: z.string().nullish(),
  group: z.string().nullish(),
  role: z.enum(ROLES).nullish(),
};
const refChanges = z.array(z.enum(REF_CHANGES));

const Rules = z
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

const changes = {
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

export function ruleRoutes(route: Route, services: Services): void {
  const holders = [
    ["/repos/{id}", "repository"],
    ["/courses/{course}/tasks/{task}", "task"],
  ];
  // The operations take the parameters of either.
  for (const [holder, whose] of holders as ["/repos/{id}", string][]) {
    route(`GET ${holder}/rules`, { summary: `Show a ${whose}'s push rules`, reply: Rules }, ({ caller, params }) =>
      getRules(services, caller, params),
    );
    route(
      `PUT ${holder}/rules`,
      { summary: `Change a ${whose}'s push rules`, body: changes, reply: Rules },
      ({ caller, params, body }) => putRules(services, caller, params, body),
    );
    route(`DELETE ${holder}/rules`, { summary: `Clear a ${whose}'s push rules` }, ({ caller, params }) =>
      putRules(services, caller, params, NO_RULES),
    );
  }
}
