/** Collects a table's rows into a roster, and makes the checks that need more than one row. */
import { quoted } from "@coursegit/core/fields";
import { throwRefusal } from "@coursegit/core/refusal";
import { cleanCell } from "./cells.ts";
import { readEntry } from "./entry.ts";
import type { Layout } from "./layout.ts";
import {
  MAX_ROSTER_ROWS,
  type ReadOptions,
  type Roster,
  type RosterEntry,
  type SheetRow,
  type Warning,
} from "./roster.ts";
import { refuseSeveralPeople, repeatedColumns } from "./several-people.ts";
import { doubtsAboutColumns, sampleColumns } from "./unread-columns.ts";
import { isStaffHeading, isStudentsHeading } from "./vocabulary.ts";

export function rosterCollector(layout: Layout, options: ReadOptions): { add(row: SheetRow): void; finish(): Roster } {
  const roster: Roster = { entries: [], skipped: [], warnings: [], partial: false };
  const repeated = repeatedColumns(layout, options);
  const samples: Set<string>[] = [];
  let count = 0;
  let staffHeading: string | undefined;

  function add(row: SheetRow): void {
    if (row.line === layout.header.line) return;
    if (++count > MAX_ROSTER_ROWS) {
      throwRefusal("too-large", `The file has over ${MAX_ROSTER_ROWS} rows.`, "Split it, and import each part.");
    }
    const heading = options.columns?.role === "none" ? null : sectionHeading(row, layout);
    if (heading !== null) {
      staffHeading = isStaffHeading(heading) ? heading : undefined;
      roster.skipped.push({ line: row.line, reason: "It is a heading, not a person.", clues: [], faulty: false });
      return;
    }
    const result = readEntry(row, layout, staffHeading);
    if ("reason" in result) {
      roster.skipped.push(result);
    } else {
      refuseSeveralPeople(row, layout, repeated);
      sampleColumns(samples, row);
      roster.entries.push(result);
    }
  }

  function finish(): Roster {
    const { entries, skipped } = roster;
    if (entries.length === 0 && skipped.every(({ line }) => line < layout.header.line)) {
      throwRefusal("invalid", "The file has a header, but no rows.", "Export the roster again.");
    }
    // Where the file gives logins, the start of an address is no safe guess at a missing one.
    if (entries.some(({ givesLogin }) => givesLogin)) {
      for (const entry of entries) if (!entry.givesLogin) entry.login = null;
    }
    roster.warnings.push(...doubtsAboutColumns(samples, layout, options, entries), ...doubtAboutTeams(entries));
    return roster;
  }
  return { add, finish };
}

/** Stud.IP, and many a list made by hand, put a row like "Teachers" above each part of the table. */
function sectionHeading({ line, cells }: SheetRow, { header, columns }: Layout): string | null {
  const first = cells.findIndex((cell) => cell.trim() !== "");
  const namesSomeone = [columns.login, columns.email].some((index = first) => index !== first && cells[index]?.trim());
  const text = namesSomeone || line < header.line ? "" : cleanCell(cells[first]);
  // A word in lower case may be a login, so it is not taken for a heading.
  if (text === text.toLowerCase()) return null;
  return isStaffHeading(text) || isStudentsHeading(text) ? text : null;
}

/** Warns if each team is named in one row only. That is what saving merged cells as CSV leaves. */
function doubtAboutTeams(entries: RosterEntry[]): Warning[] {
  const named = entries.filter(({ group }) => group !== null);
  const eachOnce = named.length > 1 && new Set(named.map(({ group }) => group)).size === named.length;
  const first = named[0];
  if (!first || !eachOnce || first !== entries[0] || named.length * 2 > entries.length) return [];
  const message = `Each team, like ${quoted(first.group ?? "")}, is named in one row only. If the rows below belong to it, fill its name in there too.`;
  return [{ line: first.line, message }];
}
