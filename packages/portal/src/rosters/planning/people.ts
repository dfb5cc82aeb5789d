/** Decides who each row is. Two people are never taken for one. */
import { quoted } from "@coursegit/core/fields";
import { fail } from "@coursegit/core/refusal";
import { namesAgree } from "../reading/cells.ts";
import { RANK } from "../reading/entry.ts";
import type { Roster, Skip, Warning } from "../reading/roster.ts";
import { type NewLogin, newLogin, unlistedByNumber } from "./new-logins.ts";
import type { Account, Person } from "./person.ts";

const MAX_CLASHES_SHOWN = 20;

export function refuseClashes(clashes: string[], next: string): void {
  if (clashes.length === 0) return;
  const more = clashes.length > MAX_CLASHES_SHOWN ? [`There are ${clashes.length - MAX_CLASHES_SHOWN} more.`] : [];
  fail("conflict", [...clashes.slice(0, MAX_CLASHES_SHOWN), ...more, "Nothing was imported."].join(" "), next);
}

/** `accounts` are the course's members, and all that have a login or an address of the roster. */
export function identify(roster: Roster, accounts: Account[], knowsAddressOf: (account: Account) => boolean) {
  const byLogin = new Map(accounts.map((account) => [account.login, account]));
  const byEmail = new Map(accounts.map((account) => [account.email, account]));
  const padded = new Map(
    accounts
      .filter(({ role, login }) => role && /^0\d+$/.test(login))
      .map(({ login }) => [login.replace(/^0+/, ""), login]),
  );
  const people = new Map<string, Person>();
  const addressees = new Map<string | null, Person>();
  const [skipped, warnings]: [Skip[], Warning[]] = [[...roster.skipped], [...roster.warnings]];
  const clashes: string[] = [];
  const unlisted = unlistedByNumber(roster.entries, accounts);
  const newLogins: NewLogin[] = [];

  for (const entry of roster.entries) {
    const { line, email, loginFrom } = entry;
    const holder = email ? byEmail.get(email) : undefined;
    const login = (loginFrom && holder?.login) || entry.login;
    if (login === null) {
      const reason =
        "It has no login, though other rows do. Fill it in, or set loginColumn to none to go by addresses.";
      skipped.push({ line, reason, clues: [email ?? "", entry.name ?? ""], faulty: true });
      continue;
    }
    const person = { ...entry, login, account: byLogin.get(login) };
    const [twin, addressee] = [people.get(login), email ? addressees.get(email) : undefined];
    const member = person.account?.role ? undefined : padded.get(login);
    const inFile = clashInFile(person, twin, addressee);
    const changed = inFile ? null : newLogin(person, holder, unlisted, knowsAddressOf);
    const clash = inFile ?? clashWithAccount(person, holder);
    if (member) {
      const reason = `${login} looks like the member ${member} without the leading zeros. Format the column as text.`;
      skipped.push({ line, reason, clues: [member], faulty: true });
    } else if (changed) {
      newLogins.push(changed);
    } else if (clash) {
      clashes.push(clash);
    } else {
      if (twin) skipped.push({ line, reason: `It repeats ${login} of line ${twin.line}.`, clues: [], faulty: false });
      else warnings.push(...doubtAbout(person), ...madeUpLogin(person));
      people.set(login, twin ? combine(twin, person) : person);
      addressees.set(email, twin ?? person);
    }
  }
  refuseClashes(clashes, "Give each person a login and an address of their own, or take those rows out.");
  const commands = new Set(newLogins.slice(0, MAX_CLASHES_SHOWN).flatMap((one) => one.commands));
  refuseClashes(
    newLogins.map(({ clash }) => clash),
    `Correct the file, or, where a login has changed, have the admin run this and then import again: ${[...commands].join(" && ")}`,
  );
  return { people: [...people.values()], skipped, warnings };
}

const differ = (one: string | null, other: string | null): boolean => !!one && !!other && one !== other;
const namesDiffer = (one: string | null, other: string | null): boolean => !!one && !!other && !namesAgree(one, other);

function clashInFile(person: Person, twin: Person | undefined, addressee: Person | undefined): string | null {
  const { line, login, email } = person;
  if (addressee && addressee.login !== login) {
    return `Lines ${addressee.line} and ${line} give the address ${quoted(email ?? "")} to two logins.`;
  }
  if (!twin) return null;
  const sameNumber = person.number !== null && person.number === twin.number;
  const isOther =
    (["email", "loginFrom", "number"] as const).some((field) => differ(person[field], twin[field])) ||
    (!sameNumber && namesDiffer(person.name, twin.name));
  return isOther ? `Lines ${twin.line} and ${line} are two people who would share the login ${login}.` : null;
}

/** Repeats only what the file says: the importer may have no right to know more of the account. */
function clashWithAccount({ line, login, loginFrom, email, name, account }: Person, holder?: Account): string | null {
  if (holder && holder !== account) {
    return `Line ${line}: ${quoted(email ?? "")} is the address of an account whose login is not ${login}.`;
  }
  if (holder || !account || (loginFrom && loginFrom === account.email)) return null;
  if (email && account.email) return `Line ${line}: the login ${login} is taken by an account with another address.`;
  // The start of an address is only a guess at a login, so a name that disagrees outweighs it.
  const isOther = loginFrom && namesDiffer(name, account.name);
  return isOther ? `Line ${line}: the login ${login} is taken by an account with another name.` : null;
}

function doubtAbout({ line, login, loginFrom, email, name, account }: Person): Warning[] {
  if (!account || account.role || (email && email === account.email)) return [];
  const inDoubt = name && account.name ? !namesAgree(name, account.name) : loginFrom !== null;
  const message = `The account ${login} exists, and only its login matches this row. Check that it is the same person.`;
  return inDoubt ? [{ line, message }] : [];
}

function madeUpLogin({ line, login, loginFrom, account }: Person): Warning[] {
  if (account || !loginFrom || loginFrom.startsWith(`${login}@`)) return [];
  return [{ line, message: `The start of ${quoted(loginFrom)} cannot be a login, so the login is ${login}.` }];
}

function combine(first: Person, again: Person): Person {
  const roles = [first.role, again.role].filter((role) => role !== null);
  return {
    ...first,
    email: first.email ?? again.email,
    loginFrom: first.loginFrom ?? again.loginFrom,
    name: first.name ?? again.name,
    number: first.number ?? again.number,
    role: roles.sort((a, b) => RANK[a] - RANK[b])[0] ?? null,
    inSeveralGroups: first.inSeveralGroups || again.inSeveralGroups || differ(first.group, again.group),
    group: differ(first.group, again.group)
      ? `${first.group}, ${again.group}`.slice(0, 500)
      : (first.group ?? again.group),
  };
}
