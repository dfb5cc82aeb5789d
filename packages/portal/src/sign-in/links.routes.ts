import { LINK_MINUTES } from "@coursegit/gate/identity/one-time-links";
import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../frame/api/route.ts";
import { moment, textOrNull } from "../frame/api/shapes.ts";
import { inviteCourse, makeLink } from "./links.ts";

const Link = z
  .object({
    login: z.string(),
    name: textOrNull,
    email: textOrNull,
    courses: z.array(z.string()).nullable().describe("The only courses that it reaches, if it is sealed."),
    url: z.string().describe("Shown only this once. It signs in once."),
    expiresAt: moment,
  })
  .openapi("Link");

const minutes = z
  .int()
  .min(1)
  .max(LINK_MINUTES.max)
  .optional()
  .describe("How long it lasts. Without it, 7 days for an account with no way in and 10 minutes for any other.");

const skipped = z.array(z.object({ login: z.string(), why: z.string() }));

export function linkRoutes(route: Route, services: Services): void {
  route(
    "POST /users/{login}/links",
    { summary: "Make a one-time link that signs in to the pages", body: { minutes }, reply: Link, creates: true },
    async ({ caller, params, body }) => ({
      ...(await makeLink(services, caller, params.login, body.minutes)),
      created: true,
    }),
  );
  route(
    "POST /courses/{course}/links",
    {
      summary: "Make a sign-in link for each member who has no way into the course yet",
      body: { minutes },
      reply: z.object({ items: z.array(Link), skipped }),
    },
    ({ caller, params, body }) => inviteCourse(services, caller, params.course, body.minutes),
  );
}
