import type { Services } from "@coursegit/gate/services";
import type { Route } from "../frame/api/route.ts";
import { pageOf, paging } from "../frame/api/shapes.ts";
import { Course, courseChanges } from "./courses.shapes.ts";
import { getCourse, listCourses, putCourse } from "./courses.ts";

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
    { summary: "Create or change a course", body: courseChanges, reply: Course, creates: true },
    ({ caller, params, body }) => putCourse(services, caller, params.course, body),
  );
}
