/** A task in the API: what a request may set, and what a reply shows. */
import { MODES } from "@coursegit/core/facts";
import { z } from "@hono/zod-openapi";
import { moment, momentOrNull, patterns, text, textOrNull, time } from "../frame/api/shapes.ts";

/**
 * Settings that a request and a reply write alike. Each is a column of `tasks` under the same name. One that is added
 * here can be set and read by the API and by `coursegit tasks set`, and reaches the decision as a field of `Task`.
 */
const settings = z.object({
  mode: z.enum(MODES).describe("The default is individual."),
  studentsWrite: z.boolean(),
});

export const Task = z
  .object({
    name: z.string(),
    path: z.string(),
    title: textOrNull,
    ...settings.shape,
    timezone: z.string().describe("The course's."),
    opensAt: momentOrNull,
    dueAt: momentOrNull,
    closesAt: momentOrNull,
    staffOnlyPaths: z.array(z.string()).optional().describe("Shown to the task's staff only."),
    starterVersion: z.int().nullable(),
    teamsFixed: z
      .boolean()
      .optional()
      .describe("For a group task: whether its teams have stopped following the groups."),
    createdAt: moment,
  })
  .openapi("Task");

export const taskChanges = {
  title: text.nullish(),
  ...settings.partial().shape,
  opensAt: time.nullish(),
  dueAt: time.nullish(),
  closesAt: time.nullish(),
  staffOnlyPaths: patterns.nullish(),
};

export type TaskChanges = z.output<z.ZodObject<typeof taskChanges>>;
