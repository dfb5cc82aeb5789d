/** The limits that a token can have, beyond those of its user. */
import type { Principal } from "../facts.ts";
import { type Refusal, refuse } from "../refusal.ts";

/** What a request wants to do and where, for comparing with the token's scope. */
interface RequestedAccess {
  writes: boolean;
  manages: boolean;
  courseId?: number;
  taskId?: number;
  repoId?: string;
}

/** Refuses what the user may do, but not with this token. */
export function outOfScope(principal: Principal, requested: RequestedAccess): Refusal | null {
  if (principal.kind !== "user") return null;
  const { access, courseId, taskId, repoId, reposOnly } = principal.scope;
  const limited = (how: string): Refusal =>
    refuse("forbidden", `This token ${how}.`, "Use a token without that limit, or your password or SSH key.");
  if (courseId !== null && courseId !== requested.courseId) return limited("is limited to one course");
  if (taskId !== null && taskId !== requested.taskId) return limited("is limited to one task");
  if (repoId !== null && repoId !== requested.repoId) return limited("is limited to one repository");
  if (reposOnly && requested.manages) return limited("only reaches repositories");
  if (access === "read" && requested.writes) return limited("can only read");
  return null;
}
