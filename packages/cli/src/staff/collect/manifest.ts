/** The manifest of a collection, as CSV. */
import { type Cell, CSV_START, csvLine } from "@coursegit/core/spreadsheet";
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

function cellOf(entry: Entry, column: keyof Entry): Cell {
  const value = entry[column];
  return typeof value === "string" && column.endsWith("At") ? new Date(value) : value;
}

export function manifestCsv(entries: Entry[], zone: string): string {
  const headings = COLUMNS.map((column) => column.replace(/[A-Z]/g, "_$&").toLowerCase());
  const rows = entries.map((entry) => COLUMNS.map((column) => cellOf(entry, column)));
  return CSV_START + [headings, ...rows].map((row) => csvLine(row, zone)).join("");
}
