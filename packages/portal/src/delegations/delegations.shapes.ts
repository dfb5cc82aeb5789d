/** A delegation in the API: what a request may set, and what a reply shows. */
import { z } from "@hono/zod-openapi";
import { moment } from "../frame/api/shapes.ts";

export const Delegation = z
  .object({ name: z.string(), user: z.string(), prefix: z.string(), createdAt: moment })
  .openapi("Delegation");

export const delegationChanges = {
  user: z.string().optional().describe("The delegate's login. A new delegation needs it."),
  prefix: z.string().optional().describe("cs covers cs, cs-… and cs/…. A new delegation needs it."),
};

export type DelegationChanges = z.output<z.ZodObject<typeof delegationChanges>>;
