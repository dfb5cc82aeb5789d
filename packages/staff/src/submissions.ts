/** `submissions`: the table, and under it the notes, which are too long for a column. */
import type { Note } from "@coursegit/core/submission-notes";
import { plural } from "@coursegit/core/text";
import type { Job } from "./job.ts";
import { note, print } from "./terminal.ts";
import { readMoment } from "./values.ts";

type Noted = { owner: string; notes: Note[] };

export function noteLines(items: Noted[]): string[] {
  // An older server sends no notes.
  const lines = items.flatMap(({ owner, notes = [] }) => notes.map(({ text }) => `${owner}: ${text}`));
  return lines.length > 0 ? ["", ...lines] : [];
}

export interface Submissions<Item> {
  items: Item[];
  /** Null from an older server. */
  taskId: number | null;
  inNoTeam: string[];
}

export async function fetchSubmissions<Item>(job: Job, at?: string): Promise<Submissions<Item>> {
  let about: Partial<Submissions<Item>> = {};
  const route = job.path("/courses/{course}/tasks/{task}/submissions");
  const items = await (await job.server()).all<Item>(route, { at }, (reply) => {
    about = reply;
  });
  return { items, taskId: about.taskId ?? null, inNoTeam: about.inNoTeam ?? [] };
}

/** On standard error, so that it is also seen beside `--json`. */
export function warnOfNoTeam(logins: string[]): void {
  if (logins.length === 0) return;
  const who = `${plural(logins.length, "student")} in no team of this task`;
  note(`Warning: ${who}, so unable to hand in and not listed: ${logins.join(", ")}.`);
}

export async function listSubmissions(job: Job): Promise<void> {
  const { items, inNoTeam } = await fetchSubmissions<Noted>(job, await readMoment(job, "now"));
  await job.list([items]);
  if (!job.json) print(...noteLines(items));
  warnOfNoTeam(inNoTeam);
}
