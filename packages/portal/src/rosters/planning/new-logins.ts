/** Notices a row that is an existing account under a new login. Importing it would part a student from their work. */

import { quoted } from "@coursegit/core/fields";
import { shellWord } from "@coursegit/core/shell-word";
import type { RosterEntry } from "../reading/roster.ts";
import type { ExistingUser, Person } from "./person.ts";

export interface NewLogin {
  clash: string;
  /** What the admin runs so that the account fits the row. */
  commands: string[];
}

/** The members whom no row names, by their student number if it is theirs alone. */
export function unlistedByNumber(entries: RosterEntry[], accounts: ExistingUser[]): Map<string, ExistingUser> {
  const listed = new Set(entries.flatMap(({ login, email }) => [login, email]).filter((key) => key !== null));
  const holders = new Map<string, ExistingUser | null>();
  for (const account of accounts) {
    if (account.studentNumber) holders.set(account.studentNumber, holders.has(account.studentNumber) ? null : account);
  }
  const found = new Map<string, ExistingUser>();
  for (const [number, account] of holders) {
    if (account && !listed.has(account.login) && !listed.has(account.email ?? "")) found.set(number, account);
  }
  return found;
}

/**
 * Null unless the row looks like an existing account under another login. `holder` is the account that has the row's
 * address. Its login is shown only to an importer who may see that address anyway.
 */
export function newLogin(
  { line, login, email, number, account }: Person,
  holder: ExistingUser | undefined,
  unlisted: Map<string, ExistingUser>,
  knowsAddressOf: (account: ExistingUser) => boolean,
): NewLogin | null {
  if (account) return null;
  if (holder) {
    const old = knowsAddressOf(holder) ? holder.login : "OLD-LOGIN";
    const clash = `Line ${line}: ${quoted(email ?? "")} is the address of an account whose login is not ${login}.`;
    return { clash, commands: [`coursegit users rename ${old} ${login}`] };
  }
  const member = unlisted.get(number ?? "");
  if (!member) return null;
  const newAddress = email ? [`coursegit users set ${login} --email=${shellWord(email)}`] : [];
  return {
    clash: `Line ${line}: ${login} has the student number of the member ${member.login}. If they are two people, correct the number, or set numberColumn to none.`,
    commands: [`coursegit users rename ${member.login} ${login}`, ...newAddress],
  };
}
