/**
 * A lock is active for as long as its holder could take it again. So someone who has left the team, is disabled, or
 * whose deadline has passed holds up nobody, however that came about.
 */
import { decide } from "@coursegit/core/decision/decide";
import type { Facts } from "@coursegit/core/facts";
import type { FileLock } from "@coursegit/core/file-locks";
import { pacer } from "@coursegit/core/pace";
import type { Db } from "@coursegit/db/connection";
import { accessFacts } from "../access/facts.queries.ts";
import { principalOf } from "../identity/principals.queries.ts";
import { refRuleFacts } from "../push/ref-rules.queries.ts";
import { locksOfRepo } from "./file-locks.queries.ts";

/** The locks that the caller does not hold, active or not. A repository without locks costs no query. */
export async function locksOfOthers(db: Db, { repo, principal }: Facts): Promise<FileLock[]> {
  const locks = repo?.hasFileLocks ? await locksOfRepo(db, repo.id) : [];
  return locks.filter(({ userId }) => principal.kind !== "user" || userId !== principal.id);
}

/** The facts of a user in a repository, with no limit of a token. Null if that user cannot sign in. */
export async function factsOfHolder(db: Db, repoId: string, userId: number): Promise<Facts | null> {
  const principal = await principalOf(db, { kind: "password", userId });
  return principal && accessFacts(db, principal, { id: repoId });
}

/** Returns a test of whether the user of these facts may hold a file's lock. Without facts, nobody may. */
export async function holdCheck(db: Db, facts: Facts | null, now: Date): Promise<(path: string) => boolean> {
  if (!facts) return () => false;
  const refRules = await refRuleFacts(db, facts);
  return (path) => decide(facts, { locks: "hold", path, refRules }, now).kind === "allowed";
}

export async function activeLocks(db: Db, repoId: string, locks: FileLock[], now: Date): Promise<FileLock[]> {
  const holders = new Map<number, (path: string) => boolean>();
  const active: FileLock[] = [];
  const pace = pacer();
  for (const lock of locks) {
    const mayHold =
      holders.get(lock.userId) ?? (await holdCheck(db, await factsOfHolder(db, repoId, lock.userId), now));
    holders.set(lock.userId, mayHold);
    if (mayHold(lock.path)) active.push(lock);
    await pace();
  }
  return active;
}
