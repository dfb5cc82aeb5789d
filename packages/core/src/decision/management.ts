/** Who may see and change accounts and courses. Reached through `decide` only. */
import type { Principal, Standing } from "../facts.ts";
import { refuse, SIGN_IN } from "../refusal.ts";
import type { Verdict } from "./decide.ts";
import { outOfScope } from "./scope.ts";

export interface ManagementFacts {
  principal: Principal;
  /** For an action on a course or task. Null if there is no such course. */
  standing?: Standing | null;
}

export type ManagementAction =
  /** Any signed-in caller: greeting them, or listing what they reach. */
  | { on: "self" }
  /** Only the admin: accounts of others, new courses, plain repositories, webhooks. */
  | { on: "site" }
  /** One account's profile, keys and tokens. */
  | { on: "account"; login: string; change: boolean }
  /** `view` is for members, `review` (other people's work and data) for staff, `change` for instructors. */
  | { on: "course"; need: "view" | "review" | "change" };

const allow = (rule: string): Verdict => ({ kind: "allowed", rule });

export function decideManagement({ principal, standing }: ManagementFacts, action: ManagementAction): Verdict {
  if (principal.kind === "anonymous") return SIGN_IN;
  if (action.on === "course") return decideCourse(principal, standing ?? null, action.need);
  if (principal.kind === "admin") return allow("the admin token may do all");
  if (action.on === "self") return allow("the account is enabled");
  if (action.on === "site" || action.login !== principal.login) {
    return refuse("forbidden", "Only the admin may do this.", "Ask the operator of this server.");
  }
  return outOfScope(principal, { writes: action.change, manages: true }) ?? allow("users manage their own account");
}

function decideCourse(principal: Principal, standing: Standing | null, need: "view" | "review" | "change"): Verdict {
  if (standing && principal.kind === "admin") return allow("the admin token may do all");
  if (!standing?.role) {
    const why = "There is no such course, or you are not a member of it.";
    return refuse("not-found", why, "Check the spelling, and ask your instructor whether you are enrolled.");
  }
  const { course, task, role, assigned } = standing;
  if (need === "change" && role !== "instructor") {
    return refuse("forbidden", `Only an instructor of ${course.name} may do this.`, "Ask one of them.");
  }
  if (need === "review" && role === "student") {
    return refuse("forbidden", `Only the staff of ${course.name} may see this.`, "Ask your instructor.");
  }
  if (need === "review" && !assigned) {
    const why = `You assist with only some tasks of ${course.name}.`;
    return refuse("forbidden", why, "Name one of those tasks, or ask an instructor for more.");
  }
  const reach = { writes: need === "change", manages: need !== "view", courseId: course.id, taskId: task?.id };
  return outOfScope(principal, reach) ?? allow(`the role in ${course.name} is ${role}`);
}
