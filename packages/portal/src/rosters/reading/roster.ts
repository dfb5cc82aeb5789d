/** What a roster file says, before it is compared with the course. */
import type { Role } from "@coursegit/core/facts";
import type { MAPPABLE } from "@coursegit/core/roster-options";

export const MAX_ROSTER_ROWS = 20_000;
/** Columns beyond this many are not read. */
export const MAX_COLUMNS = 2000;
/** How many rows that are not empty are searched for the header. */
export const HEADER_ROWS = 30;
export type RosterField = (typeof MAPPABLE)[number];

export interface ReadOptions {
  /** For each field a heading, a column's number from 1, or `none`. */
  columns?: Partial<Record<RosterField, string>>;
  /** 0 for a file without a header. */
  headerLine?: number;
  encoding?: string;
}

export interface SheetRow {
  line: number;
  cells: string[];
}

/** One row that names a person. */
export interface RosterEntry {
  line: number;
  /**
   * Null if the row has no login, though other rows do. The row is then matched to an account by its address, or
   * skipped.
   */
  login: string | null;
  /** Whether the column of logins is filled in this row. */
  givesLogin: boolean;
  /** The address that the login was cut from, if it was. */
  loginFrom: string | null;
  email: string | null;
  name: string | null;
  /** A student number. */
  number: string | null;
  role: Role | null;
  /** The group's label, as the file has it. */
  group: string | null;
  /** Whether `group` lists several groups. */
  inSeveralGroups: boolean;
}

export interface SkippedRow {
  line: number;
  reason: string;
  /** Cells that may tell whose row it is, so that an import with `remove` spares that student. */
  clues: string[];
  /** It seems to be someone's row, and could not be read. */
  faulty: boolean;
}

export interface Warning {
  line: number | null;
  message: string;
}

export interface Roster {
  entries: RosterEntry[];
  skipped: SkippedRow[];
  warnings: Warning[];
  /** The file has more people, on a sheet that was not read. */
  partial: boolean;
}
