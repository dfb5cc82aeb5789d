import type { Services } from "@coursegit/gate/services";
import type { Route } from "../frame/api/route.ts";
import { Rules, ruleChanges } from "./rules.shapes.ts";
import { getRules, NO_RULES, putRules } from "./rules.ts";

export function ruleRoutes(route: Route, services: Services): void {
  const holders = [
    ["/repos/{id}", "repository"],
    ["/courses/{course}/tasks/{task}", "task"],
  ];
  // The operations take the parameters of either.
  for (const [holder, whose] of holders as ["/repos/{id}", string][]) {
    route(`GET ${holder}/rules`, { summary: `Show a ${whose}'s push rules`, reply: Rules }, ({ caller, params }) =>
      getRules(services, caller, params),
    );
    route(
      `PUT ${holder}/rules`,
      { summary: `Change a ${whose}'s push rules`, body: ruleChanges, reply: Rules },
      ({ caller, params, body }) => putRules(services, caller, params, body),
    );
    route(`DELETE ${holder}/rules`, { summary: `Clear a ${whose}'s push rules` }, ({ caller, params }) =>
      putRules(services, caller, params, NO_RULES),
    );
  }
}
