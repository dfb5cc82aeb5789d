/** Who may take, keep and remove a file lock, and the refusal of a push that changes a locked file. Only `decide` calls this. */
import { type Facts, isStaff } from "../facts.ts";
import type { FileLock } from "../file-locks.ts";
import { pathMatcher } from "../globs.ts";
import { fullName, policyOf, zoneOf } from "../places.ts";
import { isBranch } from "../refs.ts";
import { type Refusal, refuse } from "../refusal.ts";
import { keepCommand, keptBranch, squashCommands, takeFilesCommands } from "../repair-commands.ts";
import { plural, printable } from "../text.ts";
import { formatTime } from "../time.ts";
import type { RefAction } from "./ref-action.ts";
import { mayUpdateCommonBranch, type RefRuleFacts } from "./ref-rules.ts";
import { decideRepository } from "./repository.ts";
import { outOfScope } from "./scope.ts";
import type { Verdict } from "./verdict.ts";

export type LockAction =
  /** Whether the caller may lock this file. A lock counts only for as long as this is allowed to its holder. */
  | { locks: "hold"; path: string; refRules: RefRuleFacts }
  /** Whether the caller is told who holds each lock. */
  | { locks: "see-holders" }
  /** `active` is false if the lock does not count at present. */
  | { locks: "remove"; lock: FileLock; active: boolean; force: boolean };

export function decideLock(facts: Facts, action: LockAction, now: Date): Verdict {
  if (action.locks === "hold") return decideHold(facts, action.path, now, action.refRules);
  if (action.locks === "remove") return decideRemove(facts, action, now);
  // Someone who may read only because the repository is public must not learn the logins of its users.
  return decideRepository({ ...facts, repo: facts.repo && { ...facts.repo, public: false } }, "read", now);
}

function decideHold(facts: Facts, path: string, now: Date, refRules?: RefRuleFacts): Verdict {
  const write = decideRepository(facts, "write", now);
  if (write.kind === "refused" && write.closed) {
    return refuse("forbidden", `${fullName(facts)} has closed, so its files cannot be locked.`, write.next, write.rule);
  }
  if (write.kind === "refused") return write;
  // A lock holds on every branch. So it would let these three stop the people who may change the file.
  if (write.personalOnly) {
    const why = `In ${fullName(facts)} you may push only your personal branches, so you cannot lock its files.`;
    return refuse("forbidden", why, "You need no lock there: no other student can push to your branches.");
  }
  if (refRules && !mayUpdateCommonBranch(facts, refRules)) {
    const why = `The rules of ${fullName(facts)} let you update no branch that you share with others, so you cannot lock its files.`;
    return refuse("forbidden", why, "If you should be able to, ask its instructor or owner.");
  }
  const { protectedPaths } = policyOf(facts);
  if (protectedPaths && !isStaff(facts.principal, facts.place?.role) && pathMatcher(protectedPaths)(path)) {
    const why = `${printable(path, 300)} is a protected path, which students may neither change nor lock.`;
    return refuse("forbidden", why, "Keep it as you were given it.");
  }
  return write;
}

function decideRemove(facts: Facts, action: Extract<LockAction, { locks: "remove" }>, now: Date): Verdict {
  const { principal, place, repo } = facts;
  const { lock, active, force } = action;
  const known = decideLock(facts, { locks: "see-holders" }, now);
  if (known.kind === "refused") return known;
  const requested = { writes: true, manages: false, courseId: place?.course.id, taskId: place?.task?.id };
  const limited = outOfScope(principal, { ...requested, repoId: repo?.id });
  if (limited) return limited;
  if (principal.kind === "user" && principal.id === lock.userId) {
    return { kind: "allowed", rule: "users remove their own locks" };
  }
  if (!active && decideHold(facts, lock.path, now).kind === "allowed") {
    return { kind: "allowed", rule: "the lock's holder may no longer push" };
  }
  const manages = decideRepository(facts, "manage", now);
  if (manages.kind === "allowed" && force) return manages;
  const next = manages.kind === "allowed" ? "To remove their lock, add --force." : askToUnlock(facts, lock);
  return refuse("forbidden", describeLock(facts, lock), next);
}

export function describeLock(facts: Facts, { path, login, createdAt }: FileLock): string {
  return `${printable(path, 300)} is locked by ${printable(login)}, since ${formatTime(createdAt, zoneOf(facts))}.`;
}

export function askToUnlock({ place }: Facts, { login }: FileLock): string {
  const manager = place ? "an instructor" : "whoever manages the repository";
  return `Ask ${printable(login)} to unlock it. If you cannot reach them, ${manager} can unlock it with --force.`;
}

export function changesLockedFile(facts: Facts, { ref, lockedChanges }: RefAction): Refusal | null {
  if (!lockedChanges) return null;
  const { locks, paths, source, commit, newCommits } = lockedChanges;
  const [first] = locks;
  const others = locks.length > 1 ? ` This push also changes ${plural(locks.length - 1, "other locked file")}.` : "";
  const why = `${ref} changes a locked file: ${describeLock(facts, first)}${others}`;
  const refusal = refuse("forbidden", why, askToUnlock(facts, first));
  if (!isBranch(ref)) return refusal;
  const kept = keptBranch(commit);
  // A commit on top that undoes the change would do for the server. But git-lfs looks at every commit of a push.
  const commands = [
    keepCommand(commit),
    "git fetch origin",
    ...takeFilesCommands(paths, source),
    ...squashCommands(newCommits, [], null),
  ];
  const terminal = [
    "To push the rest of your work now, run these in your clone's top folder, on the branch that you pushed. Then push again.",
    `They keep all your work on the branch ${kept}, and join your new commits into one that leaves locked files as they were.`,
    ...commands.map((command) => `  ${command}`),
    ...takeFilesCommands(paths, kept).map((command) => `After the unlocking, get your version back with: ${command}`),
  ];
  return { ...refusal, terminal };
}
