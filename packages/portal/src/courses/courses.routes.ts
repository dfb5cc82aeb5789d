import { MODES, ROLES } from "@coursegit/core/facts";
import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../frame/api/route.ts";
import { moment, pageOf, paging, text, textOrNull } from "../frame/api/shapes.ts";
import { getCourse, listCourses, putCourse } from "./courses.ts";

const Course = z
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

const changes = {
  title: text.nullish(),
  timezone: z.string().optional().describe("An IANA name. UTC at first."),
  mode: z.enum(MODES).optional().describe("Of the course-wide repository. shared at first."),
  studentsWrite: z.boolean().optional(),
};

export function courseRoutes(route: Route, services: Services): void {
  route(
    "GET /courses",
    { summary: "List the caller's courses", query: paging, reply: pageOf(Course) },
    ({ caller, query }) => listCourses(services, caller, query),
  );
  route("GET /courses/{course}", { summary: "Show a course", reply: Course }, ({ caller, params }) =>
    getCourse(services, caller, params.course),
  );
  route(
    "PUT /courses/{course}",
    { summary: "Create or change a course", body: changes, reply: Course, creates: true },
    ({ caller, params, body }) => putCourse(services, caller, params.course, body),
  );
}
