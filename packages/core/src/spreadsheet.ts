/** Writes CSV in which a spreadsheet neither runs a cell as a formula nor turns text into a number or a date. */

import { DateTime } from "luxon";
import { printable } from "./text.ts";
import { zoneOrUtc } from "./time.ts";

export type Cell = string | string[] | number | boolean | Date | null;

const MONTH =
  "(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|(nov|dec)(ember)?)";
const FORMULA = /^\s*[=+\-@]/;
/** What a spreadsheet would turn into a number, a date, a time or a truth value. */
const NOT_TEXT = new RegExp(
  `^([\\d .+-]+(e[+-]?\\d+|[ap]m)?|true|false|[\\d.-]*${MONTH}[.-]?\\d+|\\d+[.-]?${MONTH})$`,
  "i",
);

function textCell(value: string): string {
  // In some locales Excel splits a line at semicolons, even inside quotes. The text after one would then start a cell,
  // and could be a formula.
  const text = printable(value, 30_000).replaceAll(";", ",");
  const guarded = FORMULA.test(text) || NOT_TEXT.test(text) ? `'${text}` : text;
  return /[", ]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

function cell(value: Cell, zone: string): string {
  if (value === null) return "";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "number") return String(value);
  if (!(value instanceof Date)) return textCell(Array.isArray(value) ? value.join(" ") : value);
  return DateTime.fromJSDate(value, { zone: zoneOrUtc(zone) }).toFormat("yyyy-MM-dd'T'HH:mm:ssZZ", { locale: "en" });
}

/** The byte-order mark tells Excel that it is UTF-8. */
export const CSV_START = "\ufeff";

/** One line, with its times in `zone`. */
export function csvLine(cells: Cell[], zone = "UTC"): string {
  return `${cells.map((value) => cell(value, zone)).join(",")}\r\n`;
}

/**
 * One detail, such as the e-mail address, of each member of a team. A member who lacks it gets an empty entry, so that
 * the order is the same in every column.
 */
export function peopleCell<Detail extends string>(people: Record<Detail, string | null>[], detail: Detail): Cell {
  const values = people.map((person) => person[detail] ?? "");
  return values.some(Boolean) ? values.join(" | ") : null;
}
