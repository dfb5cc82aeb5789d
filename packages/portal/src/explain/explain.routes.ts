import type { Services } from "@coursegit/gate/services";
import type { Route } from "../frame/api/route.ts";
import { Explanation, question } from "./explain.shapes.ts";
import { explainFor } from "./explain.ts";

export function explainRoutes(route: Route, services: Services): void {
  route(
    "GET /explain",
    { summary: "What a user reaches at a path, what they may do there, and why", query: question, reply: Explanation },
    ({ caller, query }) => explainFor(services, caller, query),
  );
}
