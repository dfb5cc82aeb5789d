/** Who may see and change accounts and courses. Reached through `decide` only. */
import type { Principal, Standing, UserPrincipal } from "../facts.ts";
import { type Refusal, refuse, SIGN_IN } from "../refusal.ts";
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
  /** Only the admin: accounts of others, new courses, plain repositories, webhooks. `instead` advises anyone else. */
  | { on: "site"; instead?: string }
  /** One account's profile, keys and tokens. `grantsUntil` is the end of a credential that it adds, null for never. */
  | { on: "account"; login: string; change: boolean; grantsUntil?: Date | null }
  /** `view` is for members, `review` (other people's work and data) for staff, `audit` and `change` for instructors. */
  | { on: "course"; need: CourseNeed };

type CourseNeed = "view" | "review" | "audit" | "change";

const allow = (rule: string): Verdict => ({ kind: "allowed", rule });

export function decideManagement({ principal, standing }: ManagementFacts, action: ManagementAction): Verdict {
  if (principal.kind === "anonymous") return SIGN_IN;
  if (action.on === "course") return decideCourse(principal, standing ?? null, action.need);
  if (principal.kind === "admin") return allow("the admin token may do all");
  if (action.on === "self") return allow("the account is enabled");
  if (action.on === "site" || action.login !== principal.login) {
    const instead = action.on === "site" ? action.instead : undefined;
    return refuse("forbidden", "Only the admin may do this.", instead ?? "Ask the operator of this server.");
  }
  const barred = outOfScope(principal, { writes: action.change, manages: true });
  return barred ?? outlived(principal, action.grantsUntil) ?? allow("users manage their own account");
}

function outlived({ credential, expiresAt }: UserPrincipal, until: Date | null | undefined): Refusal | null {
  if (credential.kind !== "token" || !expiresAt || until === undefined || (until && until <= expiresAt)) return null;
  const why = `This token expires at ${expiresAt.toISOString()}, so it cannot add a key, password or token that lasts longer.`;
  return refuse("forbidden", why, "Use your password, or a token that does not expire.");
}

function decideCourse(principal: Principal, standing: Standing | null, need: CourseNeed): Verdict {
  if (standing && principal.kind === "admin") return allow("the admin token may do all");
  if (!standing?.role) {
    const why = "There is no such course, or you are not a member of it.";
    return refuse("not-found", why, "Check the spelling, and ask your instructor whether you are enrolled.");
  }
  const { course, task, role, assigned } = standing;
  if ((need === "change" || need === "audit") && role !== "instructor") {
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
