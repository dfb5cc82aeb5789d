import type { Principal } from "../facts.ts";
import { type Refusal, refuse } from "../refusal.ts";

export interface Reach {
  writes: boolean;
  manages: boolean;
  courseId?: number;
  taskId?: number;
  repoId?: string;
}

/** Refuses what the user may do, but not with this token. */
export function outOfScope(principal: Principal, reach: Reach): Refusal | null {
  if (principal.kind !== "user") return null;
  const { access, courseId, taskId, repoId, reposOnly } = principal.scope;
  const limited = (how: string): Refusal =>
    refuse("forbidden", `This token ${how}.`, "Use a token without that limit, or your password or SSH key.");
  if (courseId !== null && courseId !== reach.courseId) return limited("is limited to one course");
  if (taskId !== null && taskId !== reach.taskId) return limited("is limited to one task");
  if (repoId !== null && repoId !== reach.repoId) return limited("is limited to one repository");
  if (reposOnly && reach.manages) return limited("only reaches repositories");
  if (access === "read" && reach.writes) return limited("can only read");
  return null;
}
