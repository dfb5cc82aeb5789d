/** Accounts for an online judge, which names people by their e-mail address. */
import { checkEmail, checkNewPassword, PASSWORD_LENGTH, quoted } from "@coursegit/core/fields";
import { parseOwnerName } from "@coursegit/core/names";
import { MAX_PAGE } from "@coursegit/core/paging";
import { throwRefusal } from "@coursegit/core/refusal";
import { type Db, isDuplicate, transaction } from "@coursegit/db/connection";
import { authorize } from "@coursegit/gate/access/authorize";
import type { Caller } from "@coursegit/gate/identity/caller";
import { lockUser, type User } from "@coursegit/gate/identity/users.queries";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { addKey, deleteKey, listKeys } from "../accounts/keys.ts";
import { hashNewPassword } from "../accounts/new-passwords.ts";
import { findUserByEmail, insertUser } from "../accounts/users.queries.ts";

export function authorizeJudge(services: Services, caller: Caller): void {
  authorize(services, caller, { on: "site" }, null, "the judge's interface");
}

export async function requireEmail(db: Db, email: string): Promise<User> {
  return (
    (await findUserByEmail(db, email)) ??
    throwRefusal("not-found", `There is no user ${quoted(email)}.`, "Create them first.")
  );
}

export function getJudgeUser(services: Services, caller: Caller, email: string): Promise<User> {
  authorizeJudge(services, caller);
  return requireEmail(services.db, email);
}

/** Unlike `putUser`, this never changes an account that exists. */
export async function addJudgeUser(services: Services, caller: Caller, email: string, password: string): Promise<void> {
  authorizeJudge(services, caller);
  const login = parseOwnerName(/^([^@]*)@[^\s@:<>,]+$/.exec(email)?.[1] ?? "");
  // The interface of oj-gitlab-middleware prescribes these two messages word for word.
  if (login === null || login === "admin") throwRefusal("invalid", "Invalid email", "");
  if ([...password].length < PASSWORD_LENGTH.min) throwRefusal("invalid", "Password too short (len<8)", "");
  checkEmail(email);
  checkNewPassword(password);
  const passwordHash = await hashNewPassword(caller, password);
  try {
    await transaction(services.db, async (tx) => {
      await insertUser(tx, login, { email, passwordHash });
      await auditChange(tx, caller, { action: "add user", target: login, detail: JSON.stringify({ email }) });
    });
  } catch (error) {
    if (!isDuplicate(error)) throw error;
    throwRefusal("conflict", `A user with the address ${email} or the login ${login} exists.`, "Use that one.");
  }
}

/** Adds this key, and removes all the user's other keys. */
export async function replaceKeys(services: Services, caller: Caller, email: string, pasted: string): Promise<void> {
  const { login } = await getJudgeUser(services, caller, email);
  await transaction(services.db, async (tx) => {
    const inside = { ...services, db: tx };
    // Lock the user first. Of two requests at once, the second then sees the first one's key, and removes it.
    await lockUser(tx, login);
    const { id } = await addKey(inside, caller, login, pasted);
    for (const key of (await listKeys(inside, caller, login, { limit: MAX_PAGE })).items) {
      if (key.id !== id) await deleteKey(inside, caller, login, String(key.id));
    }
  });
}
