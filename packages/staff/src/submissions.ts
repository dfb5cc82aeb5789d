/** `submissions`: the table, and under it the notes, which are too long for a column. */
import type { Schemas } from "@coursegit/client/routes";
import { plural } from "@coursegit/core/text";
import type { Invocation } from "./invocation.ts";
import { note, print } from "./terminal.ts";
import { readAtOption } from "./values.ts";

export type Submission = Schemas["Submission"];

export function noteLines(items: Pick<Submission, "owner" | "notes">[]): string[] {
  // An older server sends no notes.
  const lines = items.flatMap(({ owner, notes = [] }) => notes.map(({ text }) => `${owner}: ${text}`));
  return lines.length > 0 ? ["", ...lines] : [];
}

/** A command that names a task, and may have `--at`. */
export type TaskCommand = Invocation<{ course: string; task: string; at?: string }>;

export interface Submissions<Item = Submission> {
  items: Item[];
  /** Null from an older server. */
  taskId: number | null;
  inNoTeam: string[];
}

export async function fetchSubmissions(cli: TaskCommand, at?: string): Promise<Submissions> {
  const [server, params] = [await cli.server(), cli.values];
  const all: Submissions = { items: [], taskId: null, inNoTeam: [] };
  for await (const page of server.pages("GET /courses/{course}/tasks/{task}/submissions", { params, query: { at } })) {
    all.items.push(...page.items);
    all.taskId = page.taskId ?? null;
    all.inNoTeam = page.inNoTeam ?? [];
  }
  return all;
}

/** On standard error, so that it is also seen beside `--json`. */
export function warnOfNoTeam(logins: string[]): void {
  if (logins.length === 0) return;
  const who = `${plural(logins.length, "student")} in no team of this task`;
  note(`Warning: ${who}, so unable to hand in and not listed: ${logins.join(", ")}.`);
}

export async function listSubmissions(cli: TaskCommand): Promise<void> {
  const { items, inNoTeam } = await fetchSubmissions(cli, await readAtOption(cli, cli.values.at ?? "now"));
  await cli.showList([{ items }], ["owner", "members", "commit", "pushedAt", "late", "extended", "state"]);
  if (!cli.json) print(...noteLines(items));
  warnOfNoTeam(inNoTeam);
}
