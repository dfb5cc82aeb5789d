/** Decides which account each of gitolite's users gets, and brings the accounts' keys in line with keydir/. */
import { checkName, quoted } from "@coursegit/core/fields";
import { groupBy } from "@coursegit/core/group-by";
import { NAME_RULE, parseOwnerName } from "@coursegit/core/names";
import { throwRefusal } from "@coursegit/core/refusal";
import type { Db } from "@coursegit/db/connection";
import { MAX_KEYS } from "@coursegit/portal/accounts/keys";
import { addKeys, addUsers, allKeys, allUsers, linkUsers, removeKeys, unlinkUsers } from "./import.queries.ts";
import { KEY_LEFT_OUT, type Key, type KeydirUser } from "./keydir.ts";
import type { Report } from "./report.ts";
import type { Run } from "./run.ts";

export interface Account extends KeydirUser {
  login: string;
  /** Negative for an account that has not been made, as in a dry run. */
  id: number;
}

export interface AccountChoices {
  /** Each is `NAME=LOGIN`. */
  accounts: string[];
  /** The operator says that a login here and the same name in gitolite are the same person. */
  sameLogins: boolean;
}

interface AccountPlan {
  accounts: Account[];
  /** Accounts that are not yet known as their gitolite user's. */
  unlinked: Account[];
  /** The accounts that earlier imports gave to gitolite's users. */
  earlierIds: number[];
  /** Those of them whose user has left keydir/, or has been given another account. */
  former: { id: number; login: string; gitoliteName: string | null }[];
}

export async function planAccounts(
  db: Db,
  users: KeydirUser[],
  choices: AccountChoices,
  report: Report,
): Promise<AccountPlan> {
  const existing = await allUsers(db);
  const byLogin = new Map(existing.map((user) => [user.login, user]));
  const linked = new Map(existing.flatMap((user) => (user.gitoliteName === null ? [] : [[user.gitoliteName, user]])));
  const chosen = parseChoices(choices.accounts, users);
  const holders = new Map([...linked].flatMap(([name, { login }]) => (chosen.has(name) ? [] : [[login, name]])));
  for (const [name, login] of chosen) {
    const holder = holders.get(login);
    if (holder !== undefined) {
      const why = `${name} and ${holder} would share the account ${login}, and so each other's access.`;
      throwRefusal("conflict", why, "Give each an account of their own.");
    }
    holders.set(login, name);
  }

  function freeLogin({ name, file }: KeydirUser): string | null {
    const login = parseOwnerName(name.replaceAll("@", "_"));
    const leaveOut = (why: string, remedy: string): null => {
      report.add({ file }, why, `${name} gets no account and no access. ${remedy}`);
      return null;
    };
    const another = `Choose a login with --account ${name}=LOGIN`;
    if (login === null) return leaveOut(`the name is no login here. ${NAME_RULE}`, another);
    if (holders.has(login)) return leaveOut(`the login ${login} is for gitolite's ${holders.get(login)}`, another);
    if (byLogin.has(login) && !choices.sameLogins) {
      const same = `If it is the same person, give --account ${name}=${login}`;
      return leaveOut(`someone here already has the login ${login}`, `${same}, or else another login`);
    }
    holders.set(login, name);
    return login;
  }

  const accounts: Account[] = [];
  // Of Ann and ann, the login goes to ann.
  const isLogin = ({ name }: KeydirUser): number => Number(parseOwnerName(name) === name);
  for (const user of [...users].sort((a, b) => isLogin(b) - isLogin(a))) {
    const login = chosen.get(user.name) ?? linked.get(user.name)?.login ?? freeLogin(user);
    if (login !== null) accounts.push({ ...user, login, id: byLogin.get(login)?.id ?? -1 - accounts.length });
  }
  const unlinked = accounts.filter(({ name, id }) => linked.get(name)?.id !== id);
  const inUse = new Set(accounts.map(({ id }) => id));
  const earlier = [...linked.values()];
  return {
    accounts,
    unlinked,
    earlierIds: earlier.map(({ id }) => id),
    former: earlier.filter(({ id }) => !inUse.has(id)),
  };
}

function parseChoices(choices: string[], users: KeydirUser[]): Map<string, string> {
  const names = new Set(users.map(({ name }) => name));
  const chosen = new Map<string, string>();
  for (const choice of choices) {
    const [, name = "", login = ""] = /^(.*?)=(.*)$/.exec(choice) ?? [];
    if (!names.has(name) || chosen.has(name)) {
      const next = "Write it as NAME=LOGIN, once for each user, with the name as keydir spells it.";
      throwRefusal("invalid", `--account ${quoted(choice)} names no user of keydir, or names one again.`, next);
    }
    chosen.set(name, checkName("login", login));
  }
  return chosen;
}

/** Makes the missing accounts, and sets their `id`. */
export async function makeAccounts({ tx, dryRun, changed }: Run, { unlinked, former }: AccountPlan): Promise<void> {
  // Gitolite may give the name to someone else later, while the account's first owner still has a password here.
  for (const { login, gitoliteName } of former) {
    changed({
      action: "unlink user",
      target: login,
      detail: `the account stays, but is not gitolite's ${gitoliteName}`,
    });
  }
  for (const { id, login, name } of unlinked) {
    changed({ action: id < 0 ? "add user" : "link user", target: login, detail: `gitolite's ${name}` });
  }
  if (dryRun) return;
  const missing = unlinked.filter(({ id }) => id < 0);
  const ids = await addUsers(tx, missing);
  for (const account of missing) account.id = ids.get(account.login) ?? account.id;
  await unlinkUsers(tx, former);
  await linkUsers(tx, unlinked);
}

/** Only keys that an import added are ever removed. */
export async function importKeys({ tx, dryRun, changed, report }: Run, accounts: Account[]): Promise<void> {
  const wanted = new Map(accounts.flatMap(({ id, keys }) => keys.map(({ fingerprint }) => [fingerprint, id])));
  const stored = await allKeys(tx);
  const gone = new Set(stored.filter((key) => key.importedId && wanted.get(key.fingerprint ?? "") !== key.userId));
  for (const { login, fingerprint } of gone) changed({ action: "delete key", target: login, detail: `${fingerprint}` });
  const kept = stored.filter((key) => !gone.has(key));
  const byFingerprint = new Map(kept.map((key) => [key.fingerprint, key]));
  const byUser = groupBy(kept, (key) => key.userId);

  const added: (Key & { userId: number })[] = [];
  for (const { id, login, keys } of accounts) {
    let count = byUser.get(id)?.length ?? 0;
    for (const key of keys) {
      const held = byFingerprint.get(key.fingerprint);
      if (held && held.userId !== id) {
        report.add(key, `the account ${held.login} has this key`, `it stays theirs, and does not sign in as ${login}`);
      } else if (held?.seal) {
        report.add(key, `${login} has this key for some courses only`, "it stays so. Remove it, and import again");
      } else if (!held && count >= MAX_KEYS) {
        report.add(key, `${login} has ${MAX_KEYS} keys, which is the limit`, KEY_LEFT_OUT);
      } else if (!held) {
        count++;
        added.push({ ...key, userId: id });
        changed({ action: "add key", target: login, detail: key.fingerprint });
      }
    }
  }
  if (dryRun) return;
  await removeKeys(tx, [...gone]);
  await addKeys(tx, added);
}
