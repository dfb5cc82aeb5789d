/** An alias in the API: what a request sets, and what a reply shows. */
import { z } from "@hono/zod-openapi";
import { moment, textOrNull } from "../frame/api/shapes.ts";

export const Alias = z
  .object({
    id: z.int(),
    from: z.string().describe("The old path. For a renamed user or group, * stands for every course or task."),
    to: textOrNull.describe("The target's present path. Null while the target is deleted, or has no path."),
    createdAt: moment,
  })
  .openapi("Alias");

export type Alias = z.output<typeof Alias>;

export const newAlias = {
  from: z.string().describe("A path that names nothing."),
  to: z.string().describe("The path of a course, a task, a repository, or a folder of plain repositories."),
};

export type NewAlias = z.output<z.ZodObject<typeof newAlias>>;
