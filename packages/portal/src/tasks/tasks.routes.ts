import type { Services } from "@coursegit/gate/services";
import type { Route } from "../frame/api/route.ts";
import { pageOf, paging } from "../frame/api/shapes.ts";
import { Task, taskChanges } from "./tasks.shapes.ts";
import { getTask, listTasks, putTask } from "./tasks.ts";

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
    { summary: "Create or change a task", body: taskChanges, reply: Task, creates: true },
    ({ caller, params, body }) => putTask(services, caller, params, body),
  );
}
