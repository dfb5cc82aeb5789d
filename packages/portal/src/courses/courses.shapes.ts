/** A course in the API: what a request may set, and what a reply shows. */
import { MODES, ROLES } from "@coursegit/core/facts";
import { z } from "@hono/zod-openapi";
import { moment, text, textOrNull } from "../frame/api/shapes.ts";

export const Course = z
  .object({
    name: z.string(),
    title: textOrNull,
    timezone: z.string(),
    mode: z.enum(MODES),
    studentsWrite: z.boolean(),
    role: z.enum(ROLES).nullable().describe("The caller's."),
    createdAt: moment,
  })
  .openapi("Course");

export const courseChanges = {
  title: text.nullish(),
  timezone: z.string().optional().describe("An IANA name. The default is UTC."),
  mode: z.enum(MODES).optional().describe("Of the course-wide repository. The default is shared."),
  studentsWrite: z.boolean().optional(),
};

export type CourseChanges = z.output<z.ZodObject<typeof courseChanges>>;
