import { MODES } from "@coursegit/core/facts";
import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../frame/api/route.ts";
import { moment, momentOrNull, pageOf, paging, patterns, text, textOrNull, time } from "../frame/api/shapes.ts";
import { getTask, listTasks, putTask } from "./tasks.ts";

const Task = z
  .object({
    name: z.string(),
    path: z.string(),
    title: textOrNull,
    mode: z.enum(MODES),
    studentsWrite: z.boolean(),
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

const changes = {
  title: text.nullish(),
  mode: z.enum(MODES).optional().describe("individual at first."),
  studentsWrite: z.boolean().optional(),
  opensAt: time.nullish(),
  dueAt: time.nullish(),
  closesAt: time.nullish(),
  staffOnlyPaths: patterns.nullish(),
};

export function taskRoutes(route: Route, services: Services): void {
  route(
    "GET /courses/{course}/tasks",
    { summary: "List a course's tasks", query: paging, reply: pageOf(Task) },
    ({ caller, params, query }) => listTasks(services, caller, params.course, query),
  );
  route("GET /courses/{course}/tasks/{task}", { summary: "Show a task", reply: Task }, ({ caller, params }) =>
    getTask(services, caller, params),
  );
  route(
    "PUT /courses/{course}/tasks/{task}",
    { summary: "Create or change a task", body: changes, reply: Task, creates: true },
    ({ caller, params, body }) => putTask(services, caller, params, body),
  );
}
