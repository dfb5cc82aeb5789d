/** `submissions`: the table, and under it the notes, which are too long for a column. */
import type { Note } from "@coursegit/core/submission-notes";
import type { Job } from "./job.ts";
import { print } from "./terminal.ts";
import { readMoment } from "./values.ts";

type Noted = { owner: string; notes: Note[] };

export function noteLines(items: Noted[]): string[] {
  // An older server sends no notes.
  const lines = items.flatMap(({ owner, notes = [] }) => notes.map(({ text }) => `${owner}: ${text}`));
  return lines.length > 0 ? ["", ...lines] : [];
}

export async function listSubmissions(job: Job): Promise<void> {
  const query = { at: await readMoment(job, "now") };
  const items = await (await job.server()).all<Noted>(job.path("/courses/{course}/tasks/{task}/submissions"), query);
  await job.list([items]);
  if (!job.json) print(...noteLines(items));
}
