/** Makes, changes, lists and deletes accounts. */
import { sealOf } from "@coursegit/core/facts";
import { checkEmail, checkName, checkNewPassword, checkText } from "@coursegit/core/fields";
import type { Page, PageRequest } from "@coursegit/core/paging";
import { throwRefusal } from "@coursegit/core/refusal";
import { type Db, transaction, upserting } from "@coursegit/db/connection";
import { authorize } from "@coursegit/gate/access/authorize";
import type { Caller } from "@coursegit/gate/identity/caller";
import { lockUser, type User } from "@coursegit/gate/identity/users.queries";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { removeSignInsOf } from "../frame/sessions.queries.ts";
import { removeCoursePasswords } from "./course-passwords.queries.ts";
import { hashCoursePassword, setCoursePassword } from "./course-passwords.ts";
import { hashNewPassword } from "./new-passwords.ts";
import { forgetFailuresOf } from "./password-failures.queries.ts";
import { visibleProfile } from "./profile.ts";
import { findUser, findUserByEmail, insertUser, pageOfUsers, removeUser, updateUser } from "./users.queries.ts";
import type { UserChanges } from "./users.shapes.ts";

export function noSuchUser(login: string): never {
  throwRefusal("not-found", `There is no user ${login}.`, "Check the spelling, or have the account made first.");
}

export async function requireUser(db: Db, typed: string): Promise<User> {
  const login = checkName("login", typed);
  return (await findUser(db, login)) ?? noSuchUser(login);
}

/**
 * Returns the account if it is the caller's own, or if the caller is the admin. `grantsUntil` is when a credential that
 * the caller is adding will expire, and null for never.
 */
export function authorizeAccount(
  services: Services,
  caller: Caller,
  typed: string,
  action: { change: boolean; grantsUntil?: Date | null },
): Promise<User> {
  const login = checkName("login", typed);
  authorize(services, caller, { on: "account", login, ...action });
  return requireUser(services.db, login);
}

export async function getUser(services: Services, caller: Caller, login: string): Promise<User> {
  const user = await authorizeAccount(services, caller, login, { change: false });
  return visibleProfile(services.db, sealOf(caller.principal), user);
}

export function listUsers(
  services: Services,
  caller: Caller,
  query: PageRequest & { email?: string },
): Promise<Page<User>> {
  authorize(services, caller, { on: "site" }, null, "users");
  return pageOfUsers(services.db, query, query.email);
}

export async function putUser(
  services: Services,
  caller: Caller,
  typed: string,
  { password, ...profile }: UserChanges,
): Promise<User & { created: boolean }> {
  const login = checkName("login", typed);
  // Staff identify a student by name and address, so users may change only their password. The rest is for the admin.
  if (Object.keys(profile).length > 0) authorize(services, caller, { on: "site" }, null, login);
  authorize(services, caller, { on: "account", login, change: true, grantsUntil: null });
  checkEmail(profile.email);
  checkText("name", profile.name);
  if (typeof password === "string") checkNewPassword(password);
  const { principal } = caller;
  const seal = sealOf(principal);
  const hash =
    password &&
    (await (seal ? hashCoursePassword(services.db, caller, login, password) : hashNewPassword(caller, password)));
  const columns = {
    ...profile,
    passwordHash: seal ? undefined : hash,
    // `importedEmail` marks an address that only an instructor's roster gave. Once the admin sets the address, the mark
    // goes.
    importedEmail: profile.email === undefined ? undefined : null,
  };

  return upserting(services.db, async (tx) => {
    const before = await lockUser(tx, login);
    const holder = profile.email ? await findUserByEmail(tx, profile.email) : null;
    if (holder && holder.login !== login) {
      throwRefusal(
        "conflict",
        `${holder.login} already has the address ${profile.email}.`,
        "Give each user their own.",
      );
    }
    if (before) await updateUser(tx, before.id, columns);
    else if (caller.principal.kind === "admin") await insertUser(tx, login, columns);
    if (before && password !== undefined) {
      if (seal && principal.kind === "user") await setCoursePassword(tx, principal, seal, hash ?? null);
      else await removeCoursePasswords(tx, before.id, null);
    }
    // Wrong guesses at the old password stop counting. Not so for a course password, or an instructor could reset the
    // count and guess on.
    if (before && password && !seal) await forgetFailuresOf(tx, before.id);
    // End the sessions and links now, or enabling the account again would revive them.
    if (before && profile.disabled) await removeSignInsOf(tx, before.id);
    const detail = JSON.stringify({ ...profile, password: password && "(set)" });
    await auditChange(tx, caller, { action: before ? "change user" : "add user", target: login, detail });
    return { ...(await visibleProfile(tx, seal, await requireUser(tx, login))), created: !before };
  });
}

/** Their keys, tokens, roles and acl rows go too. Their repositories and the push record stay. */
export async function deleteUser(services: Services, caller: Caller, typed: string): Promise<void> {
  const login = checkName("login", typed);
  authorize(services, caller, { on: "site" }, null, login);
  await transaction(services.db, async (tx) => {
    const { id } = (await lockUser(tx, login)) ?? noSuchUser(login);
    await removeUser(tx, id);
    await auditChange(tx, caller, { action: "delete user", target: login, detail: `user:${id}` });
  });
}
