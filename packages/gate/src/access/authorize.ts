/** Asks `decide` about an action that is not on a repository. A refusal is logged, and thrown as `Refused`. */
import { decide } from "@coursegit/core/decision/decide";
import type { ManagementAction } from "@coursegit/core/decision/management";
import type { Standing } from "@coursegit/core/facts";
import { Refused } from "@coursegit/core/refusal";
import type { Caller } from "../identity/caller.ts";
import type { Services } from "../services.ts";

export function authorize(
  { audit }: Services,
  caller: Caller,
  action: ManagementAction,
  standing?: Standing | null,
  target = "",
): void {
  const verdict = decide({ principal: caller.principal, standing }, action, new Date());
  if (verdict.kind === "allowed") return;
  if (caller.principal.kind !== "anonymous") {
    const event =
      action.on === "course"
        ? { action: action.need, target }
        : { action: action.on, target: "login" in action ? action.login : target };
    audit.note("refusal", caller, { ...event, courseId: standing?.course.id, detail: verdict.rule });
  }
  throw new Refused(verdict);
}
