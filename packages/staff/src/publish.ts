/** Shows what a command gives to students, and at a terminal asks before a likely solution goes out. */
import { plural, shortCommit } from "@coursegit/core/text";
import type { Job } from "./job.ts";
import type { Row } from "./tables.ts";
import { canAsk, note, print } from "./terminal.ts";

export type Published = Record<"paths" | "withheld" | "likelySolutions" | "warnings", string[]> & {
  version: number;
  changed: boolean;
  dryRun: boolean;
  branch: string | null;
  sourceCommit: string;
  tree: string;
};

function listOf({ branch, sourceCommit, paths, withheld }: Published): string[] {
  const from = branch === null ? `commit ${shortCommit(sourceCommit)}` : `the branch ${branch}`;
  const indented = (names: string[]): string[] => names.map((name) => `  ${name}`);
  return [
    `For students, ${plural(paths.length, "file")} from ${from}:`,
    ...indented(paths),
    ...(withheld.length > 0 ? ["For staff only:", ...indented(withheld)] : []),
  ];
}

function warn(warnings: string[]): void {
  for (const warning of warnings) note(`Warning: ${warning}`);
}

/**
 * `send` makes the call, with more values. At a terminal a dry run comes first, and the real call is then held to
 * the files that it listed. `task` is like graphics/task1.
 */
export async function publishWith(
  job: Job,
  task: string,
  send: (more: Row, shown?: Published) => Promise<{ reply: Row; published: Published }>,
): Promise<void> {
  const shown = canAsk() && !job.values.dryRun ? (await send({ dryRun: true })).published : undefined;
  if (shown) {
    for (const line of listOf(shown)) note(line);
    warn(shown.warnings);
    if (shown.changed && shown.likelySolutions.length > 0) {
      note("To keep files back, answer no, and add them to the task's staff-only paths.");
      await job.confirm("Give what looks like a solution to the students?");
    }
  }
  const { reply, published } = await send(shown ? { tree: shown.tree } : {}, shown);
  if (!shown && !job.json) print(...listOf(published));
  await job.show(reply);
  if (shown) return;
  warn(published.warnings);
  if (published.dryRun) note("This was a dry run: nothing was changed.");
  else if (published.changed && published.likelySolutions.length > 0) {
    note(`If that is a mistake, run: coursegit versions withdraw ${task} ${published.version}`);
  }
}

/** For `publish` and `versions rollback`. */
export function publishByRoute(job: Job): Promise<void> {
  const { route = "" } = job.command;
  return publishWith(job, job.fill("{course}/{task}"), async (more, shown) => {
    // The branch may move while the question waits for its answer.
    const commit = shown && !("version" in job.values) ? { ref: shown.sourceCommit } : {};
    const reply = await job.call<Published>(route, { ...job.rest(route), ...more, ...commit });
    const published = shown ? { ...reply, branch: shown.branch, warnings: shown.warnings } : reply;
    return { reply: published, published };
  });
}

export async function withdraw(job: Job): Promise<void> {
  await job.confirm();
  const reply = await job.call<Record<"fetchedBy" | "keptIn" | "warnings", string[]> & { published?: Published }>();
  const { published, fetchedBy, keptIn, warnings } = reply;
  await job.show(reply);
  if (!job.json) {
    // A line each, since a table's cell would cut a class short.
    const section = (title: string, names: string[]) =>
      names.length > 0 ? [title, ...names.map((n) => `  ${n}`)] : [];
    print(...(fetchedBy.length > 0 ? section("May have been read by:", fetchedBy) : ["Nobody had fetched it."]));
    print(...section("Still kept in:", keptIn), ...(published ? listOf(published) : []));
  }
  warn([...warnings, ...(published?.warnings ?? [])]);
}
