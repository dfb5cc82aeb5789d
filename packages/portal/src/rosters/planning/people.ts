/**
 * Matches each row of a roster to an account, or to a new login. Where two people might be taken for one, the import is
 * refused.
 */
import { quoted } from "@coursegit/core/fields";
import { throwRefusal } from "@coursegit/core/refusal";
import { namesAgree } from "../reading/cells.ts";
import { ROLE_RANK } from "../reading/entry.ts";
import type { Roster, SkippedRow, Warning } from "../reading/roster.ts";
import { type NewLogin, newLogin, unlistedByNumber } from "./new-logins.ts";
import type { ExistingUser, Person } from "./person.ts";

const MAX_CLASHES_SHOWN = 20;

export function refuseClashes(clashes: string[], next: string): void {
  if (clashes.length === 0) return;
  const more = clashes.length > MAX_CLASHES_SHOWN ? [`There are ${clashes.length - MAX_CLASHES_SHOWN} more.`] : [];
  throwRefusal("conflict", [...clashes.slice(0, MAX_CLASHES_SHOWN), ...more, "Nothing was imported."].join(" "), next);
}

/** `accounts` are the course's members, and all that have a login or an address of the roster. */
export function identify(roster: Roster, accounts: ExistingUser[], knowsAddressOf: (account: ExistingUser) => boolean) {
  const byLogin = new Map(accounts.map((account) => [account.login, account]));
  const byEmail = new Map(accounts.map((account) => [account.email, account]));
  const padded = new Map(
    accounts
      .filter(({ role, login }) => role && /^0\d+$/.test(login))
      .map(({ login }) => [login.replace(/^0+/, ""), login]),
  );
  const people = new Map<string, Person>();
  const peopleByEmail = new Map<string | null, Person>();
  const [skipped, warnings]: [SkippedRow[], Warning[]] = [[...roster.skipped], [...roster.warnings]];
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
    const [sameLogin, sameAddress] = [people.get(login), email ? peopleByEmail.get(email) : undefined];
    const member = person.account?.role ? undefined : padded.get(login);
    const inFile = clashInFile(person, sameLogin, sameAddress);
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
      if (sameLogin)
        skipped.push({ line, reason: `It repeats ${login} of line ${sameLogin.line}.`, clues: [], faulty: false });
      else warnings.push(...doubtAbout(person), ...madeUpLogin(person));
      people.set(login, sameLogin ? combine(sameLogin, person) : person);
      peopleByEmail.set(email, sameLogin ?? person);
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

function clashInFile(person: Person, sameLogin: Person | undefined, sameAddress: Person | undefined): string | null {
  const { line, login, email } = person;
  if (sameAddress && sameAddress.login !== login) {
    return `Lines ${sameAddress.line} and ${line} give the address ${quoted(email ?? "")} to two logins.`;
  }
  if (!sameLogin) return null;
  const sameNumber = person.number !== null && person.number === sameLogin.number;
  const isOther =
    (["email", "loginFrom", "number"] as const).some((field) => differ(person[field], sameLogin[field])) ||
    (!sameNumber && namesDiffer(person.name, sameLogin.name));
  return isOther ? `Lines ${sameLogin.line} and ${line} are two people who would share the login ${login}.` : null;
}

/**
 * Why the row cannot be the existing account, or null. The text repeats only what the file says, because the importer
 * may have no right to know more of the account.
 */
function clashWithAccount(
  { line, login, loginFrom, email, name, account }: Person,
  holder?: ExistingUser,
): string | null {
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
    role: roles.sort((a, b) => ROLE_RANK[a] - ROLE_RANK[b])[0] ?? null,
    inSeveralGroups: first.inSeveralGroups || again.inSeveralGroups || differ(first.group, again.group),
    group: differ(first.group, again.group)
      ? `${first.group}, ${again.group}`.slice(0, 500)
      : (first.group ?? again.group),
  };
}
