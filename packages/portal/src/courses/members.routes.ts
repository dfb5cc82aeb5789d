import { ROLES } from "@coursegit/core/facts";
import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../frame/api/route.ts";
import { pageOf, paging } from "../frame/api/shapes.ts";
import { Member, memberChanges } from "./members.shapes.ts";
import { deleteMember, getMember, listMembers, putMember } from "./members.ts";

export function memberRoutes(route: Route, services: Services): void {
  route(
    "GET /courses/{course}/members",
    { summary: "List a course's members", query: { ...paging, role: z.enum(ROLES).optional() }, reply: pageOf(Member) },
    ({ caller, params, query }) => listMembers(services, caller, params.course, query),
  );
  route("GET /courses/{course}/members/{login}", { summary: "Show a member", reply: Member }, ({ caller, params }) =>
    getMember(services, caller, params),
  );
  route(
    "PUT /courses/{course}/members/{login}",
    { summary: "Enrol a user, or change their role", body: memberChanges, reply: Member, creates: true },
    ({ caller, params, body }) => putMember(services, caller, params, body),
  );
  route(
    "DELETE /courses/{course}/members/{login}",
    { summary: "Remove a member, but not their work" },
    ({ caller, params }) => deleteMember(services, caller, params),
  );
}
