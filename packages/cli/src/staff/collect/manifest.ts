/** The manifest as CSV that a spreadsheet neither runs nor mangles. */
import { printable } from "@coursegit/core/text";
import { zoneOrUtc } from "@coursegit/core/time";
import { DateTime } from "luxon";
import type { Outcome } from "./clones.ts";

export type Entry = {
  owner: string;
  members: string[];
  commit: string | null;
  pushedAt: string | null;
  late: boolean;
  minutesLate: number | null;
  missing: boolean;
  dueAt: string | null;
  /** The latest work, where it came after the deadline and is not what was collected. */
  lateCommit: string | null;
  latePushedAt: string | null;
  folder: string | null;
  status: Outcome["status"];
  note: string | null;
};

const COLUMNS: (keyof Entry)[] = [
  ...(["owner", "members", "commit", "pushedAt", "late", "minutesLate", "missing", "dueAt"] as const),
  ...(["lateCommit", "latePushedAt", "folder", "status", "note"] as const),
];

const MONTH =
  "(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|(nov|dec)(ember)?)";
const FORMULA = /^\s*[=+\-@]/;
/** What a spreadsheet would turn into a number, a date, a time or a truth value. */
const NOT_TEXT = new RegExp(
  `^([\\d .+-]+(e[+-]?\\d+|[ap]m)?|true|false|[\\d.-]*${MONTH}[.-]?\\d+|\\d+[.-]?${MONTH})$`,
  "i",
);

function textCell(value: string): string {
  // Where Excel splits at semicolons it ignores these quotes, and what follows one would start a cell.
  const text = printable(value, 30_000).replaceAll(";", ",");
  const guarded = FORMULA.test(text) || NOT_TEXT.test(text) ? `'${text}` : text;
  return /[", ]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

function cell(column: string, value: Entry[keyof Entry], zone: string): string {
  if (value === null) return "";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "number") return String(value);
  if (Array.isArray(value)) return textCell(value.join(" "));
  if (!column.endsWith("At")) return textCell(value);
  return DateTime.fromISO(value, { zone: zoneOrUtc(zone) }).toFormat("yyyy-MM-dd'T'HH:mm:ssZZ", { locale: "en" });
}

/** The byte-order mark tells Excel that it is UTF-8. */
export function manifestCsv(entries: Entry[], zone: string): string {
  const headings = COLUMNS.map((column) => column.replace(/[A-Z]/g, "_$&").toLowerCase());
  const rows = entries.map((entry) => COLUMNS.map((column) => cell(column, entry[column], zone)));
  return `\ufeff${[headings, ...rows].map((row) => `${row.join(",")}\r\n`).join("")}`;
}
