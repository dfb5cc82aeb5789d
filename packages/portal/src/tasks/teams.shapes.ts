/** A team in the API: what a request may set, and what a reply shows. */
import { z } from "@hono/zod-openapi";
import { textOrNull } from "../frame/api/shapes.ts";

export const Team = z
  .object({
    name: z.string(),
    members: z.array(z.string()),
    fixed: z.boolean().describe("Whether it has stopped following its group, as it does when the task is due."),
    correction: textOrNull.describe("Who changed its members after that, and why."),
  })
  .openapi("Team");

export const teamCorrection = {
  members: z.array(z.string()).max(1000).describe("All its logins. Each leaves any other team of this task."),
  reason: z.string(),
};

export type ShownTeam = z.output<typeof Team>;

export type TeamCorrection = z.output<z.ZodObject<typeof teamCorrection>>;
