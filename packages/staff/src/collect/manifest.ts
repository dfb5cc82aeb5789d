/** The manifest of a collection, as CSV. */

import { type Cell, CSV_START, csvLine, peopleCell } from "@coursegit/core/spreadsheet";
import type { Submission } from "../submissions.ts";
import type { FolderOutcome } from "./clones.ts";

/** One row of the manifest. */
export interface ManifestEntry
  extends Pick<Submission, "owner" | "members" | "commit" | "pushedAt" | "late" | "dueAt" | "notes" | "people"> {
  minutesLate: number | null;
  missing: boolean;
  /** The latest work, where it came after the deadline and is not what was collected. */
  lateCommit: string | null;
  latePushedAt: string | null;
  folder: string | null;
  status: FolderOutcome["status"];
  note: string | null;
  /** Null for a folder whose owner the server no longer lists. */
  state: Submission["state"] | null;
}

const time = (text: string | null): Cell => (text === null ? null : new Date(text));

const COLUMNS: Record<string, (entry: ManifestEntry) => Cell> = {
  owner: (entry) => entry.owner,
  members: (entry) => entry.members,
  commit: (entry) => entry.commit,
  pushed_at: (entry) => time(entry.pushedAt),
  late: (entry) => entry.late,
  minutes_late: (entry) => entry.minutesLate,
  missing: (entry) => entry.missing,
  due_at: (entry) => time(entry.dueAt),
  late_commit: (entry) => entry.lateCommit,
  late_pushed_at: (entry) => time(entry.latePushedAt),
  folder: (entry) => entry.folder,
  status: (entry) => entry.status,
  note: (entry) => entry.note,
  submission_state: (entry) => entry.state,
  notes: (entry) => entry.notes.map(({ text }) => text),
  names: (entry) => peopleCell(entry.people, "name"),
  emails: (entry) => peopleCell(entry.people, "email"),
  student_numbers: (entry) => peopleCell(entry.people, "studentNumber"),
};

export function manifestCsv(entries: ManifestEntry[], zone: string): string {
  const rows = entries.map((entry) => Object.values(COLUMNS).map((cellOf) => cellOf(entry)));
  return CSV_START + [Object.keys(COLUMNS), ...rows].map((row) => csvLine(row, zone)).join("");
}
