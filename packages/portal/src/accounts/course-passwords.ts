/** A sealed credential sets the password of its own courses, and leaves the account's other passwords as they are. */
import { callerKey } from "@coursegit/core/caller-key";
import type { UserPrincipal } from "@coursegit/core/facts";
import { throwRefusal } from "@coursegit/core/refusal";
import { hasCourse, type Seal } from "@coursegit/core/seal";
import { hashToken } from "@coursegit/core/secrets";
import type { Db } from "@coursegit/db/connection";
import type { Caller } from "@coursegit/gate/identity/caller";
import { countFailure, recentFailures } from "@coursegit/gate/identity/password-failures.queries";
import { THROTTLE, throttleWindowStart } from "@coursegit/gate/identity/passwords";
import { findPasswordAccount } from "@coursegit/gate/identity/principals.queries";
import { removeSealedSignIns } from "../frame/sessions.queries.ts";
import { insertCoursePasswords, removeCoursePasswords } from "./course-passwords.queries.ts";
import { hashNewPassword } from "./new-passwords.ts";

/**
 * Signing in with a new password shows whether it equals another one of the account, so setting it is a guess at those.
 * These guesses have a count of their own, because in the account's they would lock its user out of other courses.
 */
const MAX_CHANGES = 10;
const counterOf = (caller: Pick<Caller, "principal">): string => hashToken(callerKey(caller));

async function requireChangeLeft(db: Db, counter: string): Promise<void> {
  const [count] = await recentFailures(db, counter, throttleWindowStart());
  if ((count?.failures ?? 0) < MAX_CHANGES) return;
  const why = `This password has just been changed ${MAX_CHANGES} times, which is the limit.`;
  throwRefusal("throttled", why, `Use the last one, or wait ${THROTTLE.minutes} minutes.`);
}

/** All course passwords of one account have the same salt, so that a sign-in costs one hash. */
export async function hashCoursePassword(db: Db, caller: Caller, login: string, password: string): Promise<string> {
  await requireChangeLeft(db, counterOf(caller));
  return hashNewPassword(caller, password, (await findPasswordAccount(db, login))?.coursePasswords[0]?.hash);
}

const costAndSalt = (hash: string): string => hash.slice(0, hash.lastIndexOf("$"));

/** Call it with the user's row locked. `hash` is from `hashCoursePassword`, and null removes the password. */
export async function setCoursePassword(
  tx: Db,
  principal: UserPrincipal,
  seal: Seal,
  hash: string | null,
): Promise<void> {
  const { id, login, credential } = principal;
  await removeCoursePasswords(tx, id, seal);
  await removeSealedSignIns(tx, id, seal, credential.kind === "session" ? credential.id : undefined);
  if (hash === null) return;
  const other = (await findPasswordAccount(tx, login))?.coursePasswords.find(
    ({ courseId }) => !hasCourse(seal, courseId),
  );
  if (other && costAndSalt(other.hash) !== costAndSalt(hash)) {
    throwRefusal("conflict", "Another password of this account was set at the same moment.", "Set this one again.");
  }
  const counter = counterOf({ principal });
  await requireChangeLeft(tx, counter);
  await countFailure(tx, counter, "", throttleWindowStart());
  await insertCoursePasswords(tx, id, seal, hash);
}
