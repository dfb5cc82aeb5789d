/**
 * The one function that decides who may do what. Git on both transports, the push hook, the API, the pages and
 * `explain` all call it. It does no I/O: callers gather the facts (see facts.ts) and pass the time.
 */
import type { Facts, Principal } from "../facts.ts";
import { type Refusal, refuse } from "../refusal.ts";
import { decideLock, type LockAction } from "./file-locks.ts";
import { type LfsUpload, uploadOverLimit } from "./lfs-upload.ts";
import { decideManagement, type ManagementAction, type ManagementFacts } from "./management.ts";
import type { RefAction } from "./ref-action.ts";
import { decideRef } from "./refs.ts";
import { decideRepository } from "./repository.ts";
import type { Verdict } from "./verdict.ts";

export type RepoAction = "read" | "write" | "manage" | RefAction | LfsUpload | LockAction;

export function decide(facts: Facts, action: RepoAction, now: Date): Verdict;
export function decide(facts: ManagementFacts, action: ManagementAction, now: Date): Verdict;
export function decide(facts: Facts | ManagementFacts, action: RepoAction | ManagementAction, now: Date): Verdict {
  const lapsed = expiredOrDisabled(facts.principal, now);
  if (lapsed) return lapsed;
  if (!("repo" in facts)) return decideManagement(facts, action as ManagementAction);
  if (typeof action === "string") return decideRepository(facts, action, now);
  if ("locks" in action) return decideLock(facts, action, now);
  const write = decideRepository(facts, "write", now);
  if (write.kind === "refused") return write;
  if ("lfsObjects" in action) return uploadOverLimit(facts, action) ?? write;
  return decideRef(facts, action as RefAction, write);
}

function expiredOrDisabled(principal: Principal, now: Date): Refusal | null {
  if (principal.kind !== "user") return null;
  if (principal.expiresAt && principal.expiresAt <= now) {
    return refuse("unauthenticated", "This token has expired.", "Make a new one, or use your password.");
  }
  if (principal.disabled) {
    return refuse("forbidden", `The account ${principal.login} is disabled.`, "Ask your course staff to enable it.");
  }
  return null;
}
