/** Lists, takes and removes file locks, for the SSH commands, git-lfs and the API alike. */
import { decide, type RepoAction } from "@coursegit/core/decision/decide";
import { askToUnlock, describeLock } from "@coursegit/core/decision/file-locks";
import type { Facts } from "@coursegit/core/facts";
import { quoted } from "@coursegit/core/fields";
import { checkFilePath, type FileLock, lockKey, MAX_LOCKS } from "@coursegit/core/file-locks";
import { fullName } from "@coursegit/core/places";
import { orThrow, type Refusal, Refused, refuse, throwRefusal } from "@coursegit/core/refusal";
import { type Db, transaction } from "@coursegit/db/connection";
import { git } from "@coursegit/repos/git";
import { type Admission, admit, auditRefusal } from "../access/admit.ts";
import { accessFacts, type RepoName } from "../access/facts.queries.ts";
import type { Caller } from "../identity/caller.ts";
import { auditChange } from "../logging/audit.ts";
import { refRuleFacts } from "../push/ref-rules.queries.ts";
import type { Services } from "../services.ts";
import { activeLocks, factsOfHolder, holdCheck } from "./active-locks.ts";
import { deleteLock, insertLock, locksForUpdate, locksOfRepo } from "./file-locks.queries.ts";
import { refuseShortPath } from "./short-path.ts";

export interface RepoLocks {
  facts: Facts;
  /** Oldest first, and including those that are not active. */
  locks: FileLock[];
  /** Whether the caller may be told who holds them. */
  showsHolders: boolean;
}

/** Which locks are meant: one by its ID or its file, or all of one holder. */
export type LockName = { id: number } | { path: string } | { login: string };

export interface LockAttempt {
  facts: Facts;
  /** The new lock, or the one that the file had already. */
  lock: FileLock;
  created: boolean;
  /** False if the lock is someone else's. */
  held: boolean;
  /** Whether the default branch has a file of exactly this name. */
  fileExists: boolean;
}

async function check(services: Services, caller: Caller, facts: Facts, what: string, action: RepoAction) {
  const verdict = decide(facts, action, new Date());
  if (verdict.kind === "refused") throw new Refused(await auditRefusal(services, caller, facts, what, verdict));
}

function audit(tx: Db, caller: Caller, facts: Facts, repoId: string, action: string, { path, login }: FileLock) {
  const detail = JSON.stringify({ holder: login, path });
  return auditChange(tx, caller, { action, target: fullName(facts), courseId: facts.place?.course.id, repoId, detail });
}

/** Needs only read access, and makes no repository. */
export async function readLocks(services: Services, caller: Caller, target: RepoName): Promise<RepoLocks> {
  const facts = await accessFacts(services.db, caller.principal, target);
  await check(services, caller, facts, "locks", "read");
  await refuseShortPath(services.db, target, facts);
  return locksIn(services, facts);
}

/** Call it only for a caller who may read. */
export async function locksIn({ db }: Services, facts: Facts): Promise<RepoLocks> {
  return {
    facts,
    locks: facts.repo?.hasFileLocks ? await locksOfRepo(db, facts.repo.id) : [],
    showsHolders: decide(facts, { locks: "see-holders" }, new Date()).kind === "allowed",
  };
}

export function onlyActive({ db }: Services, { repo }: Facts, locks: FileLock[]): Promise<FileLock[]> {
  return activeLocks(db, repo?.id ?? "", locks, new Date());
}

export function locksNamed(locks: FileLock[], name: LockName): FileLock[] {
  if ("id" in name) return locks.filter(({ id }) => id === name.id);
  if ("login" in name) return locks.filter(({ login }) => login === name.login.toLowerCase());
  const key = lockKey(name);
  return locks.filter((lock) => lockKey(lock) === key);
}

/**
 * Locks a file for the caller or, if the caller manages the repository, for the user `holderId`. `target` is the
 * repository's name, or the admission of a caller who has been let in already.
 */
export async function takeLock(
  services: Services,
  caller: Caller,
  target: RepoName | Admission,
  typedPath: string,
  holderId?: number,
): Promise<LockAttempt> {
  const { db } = services;
  const path = checkFilePath(typedPath);
  const facts = "facts" in target ? target.facts : await accessFacts(db, caller.principal, target);
  const refRules = await refRuleFacts(db, facts);
  await check(services, caller, facts, "lock", holderId === undefined ? { locks: "hold", path, refRules } : "manage");
  if (!("facts" in target)) await refuseShortPath(db, target, facts, holderId);
  const repo =
    "facts" in target ? target : orThrow(await admit(services, caller, { target, access: "write", action: "lock" }));
  const holder = await requireHolder(
    db,
    holderId === undefined ? facts : await factsOfHolder(db, repo.id, holderId),
    path,
  );

  const type = await git(repo.dir, ["cat-file", "--batch-check=%(objecttype)"], { input: `HEAD:${path}\n` });
  if (type === "tree") throwRefusal("invalid", `${quoted(path)} is a folder.`, "Lock each file that you will change.");

  const earlier = locksNamed(await locksOfRepo(db, repo.id), { path });
  const active = await activeLocks(db, repo.id, earlier, new Date());
  const lapsed = earlier.filter((lock) => !active.includes(lock));
  const attempt = await transaction(db, async (tx) => {
    const locks = (await locksForUpdate(tx, repo.id)).filter((lock) => !lapsed.some(({ id }) => id === lock.id));
    const [existing] = locksNamed(locks, { path });
    if (existing) return { lock: existing, created: false };
    requireRoom(locks, holder);
    await unlock(tx, caller, facts, repo.id, lapsed);
    const fields = { path, userId: holder.id, login: holder.login, createdAt: new Date() };
    const lock = { ...fields, id: await insertLock(tx, repo.id, fields) };
    await audit(tx, caller, facts, repo.id, "lock file", lock);
    return { lock, created: true };
  });
  return { ...attempt, facts, held: attempt.lock.userId === holder.id, fileExists: type === "blob" };
}

async function requireHolder(db: Db, facts: Facts | null, path: string): Promise<{ id: number; login: string }> {
  if (facts?.principal.kind !== "user") {
    throwRefusal("invalid", "Only a user can hold a lock.", "Name the user who is to hold it.");
  }
  const mayHold = await holdCheck(db, facts, new Date());
  if (!mayHold(path)) {
    const why = `${facts.principal.login} may not push changes to ${quoted(path)}, and so cannot hold its lock.`;
    const next =
      facts.place?.slot.kind === "source"
        ? `${fullName(facts)} is the staff's source. Name the repository that they work in.`
        : "Check that this is the repository that they work in. coursegit explain says what they lack.";
    throwRefusal("conflict", why, next);
  }
  return facts.principal;
}

function requireRoom(locks: FileLock[], holder: { id: number; login: string }): void {
  if (locks.filter(({ userId }) => userId === holder.id).length >= MAX_LOCKS.ofUser) {
    const why = `${holder.login} holds ${MAX_LOCKS.ofUser} locks in this repository, which is the limit.`;
    throwRefusal("conflict", why, "Unlock the files that are finished.");
  }
  if (locks.length >= MAX_LOCKS.ofRepo) {
    const why = `This repository has ${MAX_LOCKS.ofRepo} locks, which is the limit.`;
    throwRefusal("conflict", why, "Unlock the files that are finished, or ask an instructor to.");
  }
}

/** The refusal for an attempt that met an existing lock. */
export function alreadyLocked({ facts, lock, held }: LockAttempt): Refusal {
  return refuse("conflict", describeLock(facts, lock), held ? "That lock is yours." : askToUnlock(facts, lock));
}

/** Removes all the locks that `name` means, or none, and returns them. `force` is needed for someone else's. */
export async function removeLocks(
  services: Services,
  caller: Caller,
  target: RepoName,
  name: LockName,
  force: boolean,
): Promise<[FileLock, ...FileLock[]]> {
  const { facts, locks, showsHolders } = await readLocks(services, caller, target);
  // Refuse a reader of a public repository before the search, which would tell them whether a login holds a lock.
  if (!showsHolders) await check(services, caller, facts, "unlock", "manage");
  const named = locksNamed(locks, name);
  const [first, ...rest] = named;
  if (!first || !facts.repo) {
    const why = "path" in name ? `${quoted(name.path)} is not locked.` : "There is no such lock.";
    throwRefusal("not-found", why, `Check the list of the locks of ${fullName(facts)}.`);
  }
  const active = new Set(await onlyActive(services, facts, named));
  for (const lock of named) {
    await check(services, caller, facts, "unlock", { locks: "remove", lock, active: active.has(lock), force });
  }
  const repoId = facts.repo.id;
  await transaction(services.db, (tx) => unlock(tx, caller, facts, repoId, named));
  return [first, ...rest];
}

async function unlock(tx: Db, caller: Caller, facts: Facts, repoId: string, locks: FileLock[]): Promise<void> {
  for (const lock of locks) {
    if (await deleteLock(tx, lock.id)) await audit(tx, caller, facts, repoId, "unlock file", lock);
  }
}
