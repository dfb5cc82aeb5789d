/** Warns of columns that seem to say who someone is, or whether they are a student, and that were not understood. */
import { quoted } from "@coursegit/core/fields";
import { cleanCell } from "./cells.ts";
import type { Layout } from "./layout.ts";
import type { ReadOptions, RosterEntry, SheetRow, Warning } from "./roster.ts";
import { fold, hasLeft, isActive, roleOf } from "./vocabulary.ts";

const SAMPLED_COLUMNS = 100;
const SAMPLED_VALUES = 50;

const LOGIN_HEADING = /log[io]n|user|nutzer|kennung|account|konto|netid|identifi|usuario|utilisateur|uid$/;
const ROLE_HEADING = /^rol|rol(e|le|es|len)?$|funktion|fonction/;
const STATUS_HEADING = /statu[st]|state$|estado|stato$|activ|aktiv|enrol|dropped|withdr/;
/** Like `adoe` or `AB1234`, and unlike a name or a mark. */
const LIKE_A_LOGIN = /^([a-z][a-z0-9._-]+|[A-Za-z]+\d{2,}[A-Za-z]*)$/;

/** Keeps the first different values of each column. */
export function sampleColumns(samples: Set<string>[], { cells }: SheetRow): void {
  for (const [index, cell] of cells.slice(0, SAMPLED_COLUMNS).entries()) {
    samples[index] ??= new Set();
    if (samples[index].size < SAMPLED_VALUES && cell !== "") samples[index].add(cell.slice(0, 100));
  }
}

export function doubtsAboutColumns(
  samples: Set<string>[],
  { header, columns }: Layout,
  options: ReadOptions,
  entries: RosterEntry[],
): Warning[] {
  const loginsAreCut = !entries.some(({ givesLogin }) => givesLogin);
  const cutLogins = new Set(entries.map(({ login }) => login));
  const isOpen = (field: "login" | "role" | "status"): boolean => options.columns?.[field] === undefined;

  function doubt(index: number, values: string[]): string | null {
    const heading = header.cells[index] ?? "";
    const column = heading ? quoted(heading) : String(index + 1);
    if (index === columns.status) return doubtAboutStatus(column, values);
    if (Object.values(columns).includes(index) || values.length === 0) return null;
    const unread = (holds: string, result: string, option: string): string =>
      `The column ${column} was not read, and may hold ${holds}: ${result}. If it does, set ${option} to ${column}.`;
    const headingSays = (pattern: RegExp): boolean => pattern.test(fold(heading));
    const areWords = values.every((value) => !/\d/.test(value));

    const namesStaff = values.some((value) => value.length > 1 && (roleOf(value) ?? "student") !== "student");
    if (isOpen("role") && columns.role === undefined && (namesStaff || (areWords && headingSays(ROLE_HEADING)))) {
      return unread("roles", "everyone got the same role", "roleColumn");
    }
    const statusInDoubt = areWords && headingSays(STATUS_HEADING) && !values.every(isActive);
    if (isOpen("status") && (statusInDoubt || values.some(hasLeft))) {
      return unread("who has left", "nobody was left out over it", "statusColumn");
    }
    const areDistinct = values.length >= 0.8 * Math.min(entries.length, SAMPLED_VALUES);
    const likeLogins = headingSays(LOGIN_HEADING) || (areDistinct && values.every((value) => LIKE_A_LOGIN.test(value)));
    if (isOpen("login") && loginsAreCut && likeLogins && !values.every((value) => cutLogins.has(value.toLowerCase()))) {
      return unread("logins", "they were cut from the addresses", "loginColumn");
    }
    return null;
  }

  return samples.flatMap((sample, index) => {
    const message = doubt(
      index,
      [...sample].map(cleanCell).filter((value) => value !== ""),
    );
    return message ? [{ line: header.line || null, message }] : [];
  });
}

function doubtAboutStatus(column: string, values: string[]): string | null {
  const unknown = values.filter((value) => !isActive(value) && !roleOf(value));
  if (unknown.length === 0) return null;
  const shown = unknown.slice(0, 5).map(quoted).join(", ");
  return `The column ${column} has values that are not known (${shown}), and those rows were imported. Take out any that should not be.`;
}
