/** A course's member in the API: what a request may set, and what a reply shows. */
import { ROLES } from "@coursegit/core/facts";
import { z } from "@hono/zod-openapi";
import { textOrNull } from "../frame/api/shapes.ts";

export const Member = z
  .object({
    login: z.string(),
    name: textOrNull,
    email: textOrNull,
    studentNumber: textOrNull,
    role: z.enum(ROLES),
    tasks: z.array(z.string()).nullable(),
  })
  .openapi("Member");

export const memberChanges = {
  role: z.enum(ROLES).optional().describe("The default is student."),
  tasks: z.array(z.string()).max(1000).nullish().describe("Limits an assistant to these tasks. Null lifts the limit."),
};

export type MemberChanges = z.output<z.ZodObject<typeof memberChanges>>;
