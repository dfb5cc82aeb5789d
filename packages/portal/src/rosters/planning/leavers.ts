/** Which students a roster no longer lists. */

import { throwRefusal } from "@coursegit/core/refusal";
import { bareAddress, nameWords } from "../reading/cells.ts";
import type { SkippedRow, Warning } from "../reading/roster.ts";
import type { ExistingUser, Person } from "./person.ts";

const nameKey = (name: string): string => nameWords(name).sort().join(" ");

function keysOf(clue: string): string[] {
  const address = bareAddress(clue);
  return [address, address.split("@")[0] ?? "", nameKey(clue)].filter((key) => key !== "");
}

/** The students to remove. One who matches a skipped row stays, because that row may be theirs. */
export function findLeavers(
  people: Person[],
  skipped: SkippedRow[],
  accounts: ExistingUser[],
): { leavers: ExistingUser[]; warnings: Warning[] } {
  const listed = new Set(people.map(({ login }) => login));
  const skippedAt = new Map(skipped.flatMap(({ line, clues }) => clues.flatMap(keysOf).map((key) => [key, line])));
  const known = new Set<string>();
  const leavers: ExistingUser[] = [];
  const warnings: Warning[] = [];

  for (const account of accounts.filter(({ role }) => role !== null)) {
    const { login, email, name, role } = account;
    const keys = [login, email ?? "", nameKey(name ?? "")].filter((key) => skippedAt.has(key));
    for (const key of keys) known.add(key);
    if (role !== "student" || listed.has(login)) continue;
    const line = skippedAt.get(keys[0] ?? "");
    if (line === undefined) leavers.push(account);
    else warnings.push({ line, message: `${login} was not removed, because this skipped row may be theirs.` });
  }
  const unidentified = skipped.find(
    ({ faulty, clues }) => faulty && !clues.flatMap(keysOf).some((key) => known.has(key)),
  );
  if (unidentified && leavers.length > 0) {
    const why = `Line ${unidentified.line} cannot be read, and may be one of the students who would be removed. ${unidentified.reason}`;
    throwRefusal("invalid", why, "Mend that row or take it out, or import without remove.");
  }
  return { leavers, warnings };
}
