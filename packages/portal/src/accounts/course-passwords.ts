/**
 * A password that is set with a sealed credential is a course password: it works only in the seal's courses. The
 * account's own password stays as it is, so an instructor who uses a student's link cannot take the account over.
 */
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
 * Changes are limited like wrong passwords. If a new password equals another one of the account, signing in with it
 * shows that, so each change is a guess. The changes have their own counter, because on the account's counter they
 * would lock the user out of other courses.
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
