/** A sealed credential sets the password of its own courses, and leaves the account's other passwords as they are. */
import type { UserPrincipal } from "@coursegit/core/facts";
import { hasCourse, type Seal } from "@coursegit/core/seal";
import type { Db } from "@coursegit/db/connection";
import { insertCoursePasswords, removeCoursePasswords } from "@coursegit/db/course-passwords";
import { findAccount } from "@coursegit/db/principals";
import { removeSealedSignIns } from "@coursegit/db/sessions";
import { hashPassword } from "./argon2.ts";
import { countGuess } from "./passwords.ts";

/** Call it with the user's row locked. Null removes the password. */
export async function setCoursePassword(
  tx: Db,
  { id, login, credential }: UserPrincipal,
  { seal, password, address }: { seal: Seal; password: string | null; address: string },
): Promise<void> {
  const account = await findAccount(tx, login);
  const other = account?.coursePasswords.find(({ courseId }) => !hasCourse(seal, courseId));
  await removeCoursePasswords(tx, id, seal);
  await removeSealedSignIns(tx, id, seal, credential.kind === "session" ? credential.id : undefined);
  if (password === null) return;
  await insertCoursePasswords(tx, id, seal, await hashPassword(password, other?.hash));
  // Signing in with it will show whether it equals another password of the account, so setting it is a guess at those.
  if (other || account?.passwordHash) await countGuess(tx, id, address);
}
