/** Shows what a command gives to students, and at a terminal asks before a likely solution goes out. */
import type { Schemas } from "@coursegit/client/routes";
import { formatBytes, plural, shortCommit } from "@coursegit/core/text";
import type { RouteValues } from "./command.ts";
import type { Invocation } from "./invocation.ts";
import type { Column } from "./tables.ts";
import { canAsk, note, print } from "./terminal.ts";

type Published = Schemas["Published"];

const COLUMNS: Column<Published>[] = [
  "version",
  "commit",
  "branch",
  "changed",
  "files",
  "withheld",
  "still-readable=exposed",
];

export function showPublished(cli: Invocation, published: Published): Promise<void> {
  return cli.showRecord(published, COLUMNS);
}

function fileList({ branch, sourceCommit, paths, lfsFiles = [], withheld }: Published): string[] {
  const from = branch === null ? `commit ${shortCommit(sourceCommit)}` : `the branch ${branch}`;
  const inLfs = new Map(
    lfsFiles.map(({ path, size, missing }) => [path, ` (Git LFS, ${missing ? "missing" : formatBytes(size)})`]),
  );
  const indented = (names: string[]): string[] => names.map((name) => `  ${name}`);
  return [
    `For students, ${plural(paths.length, "file")} from ${from}:`,
    ...indented(paths.map((path) => path + (inLfs.get(path) ?? ""))),
    ...(withheld.length > 0 ? ["For staff only:", ...indented(withheld)] : []),
  ];
}

function warn(warnings: string[]): void {
  for (const warning of warnings) note(`Warning: ${warning}`);
}

interface Publication<Reply> {
  /** Like graphics/task1. */
  task: string;
  /** Calls the API with these values added. `preview` is what the dry run answered, if there was one. */
  send(more: { dryRun?: true; tree?: string }, preview?: Published): Promise<{ reply: Reply; published: Published }>;
  show(reply: Reply): Promise<void>;
}

/**
 * At a terminal, a dry run first lists the files. The real call then passes the dry run's `tree`, so that the server
 * refuses to publish any other files than the user saw.
 */
export async function previewAndPublish<Reply>(
  cli: Invocation<{ dryRun?: boolean }>,
  { task, send, show }: Publication<Reply>,
): Promise<void> {
  const preview = canAsk() && !cli.values.dryRun ? (await send({ dryRun: true })).published : undefined;
  if (preview) {
    for (const line of fileList(preview)) note(line);
    warn(preview.warnings);
    if (preview.changed && preview.likelySolutions.length > 0) {
      note("To keep files back, answer no, and add them to the task's staff-only paths.");
      await cli.confirm("Give what looks like a solution to the students?");
    }
  }
  const { reply, published } = await send(preview ? { tree: preview.tree } : {}, preview);
  if (!preview && !cli.json) print(...fileList(published));
  await show(reply);
  if (preview) return;
  warn(published.warnings);
  if (published.dryRun) note("This was a dry run: nothing was changed.");
  else if (published.changed && published.likelySolutions.length > 0) {
    note(`If that is a mistake, run: coursegit versions withdraw ${task} ${published.version}`);
  }
}

/** Publishes what is in the task's source already. `call` is told the commit that the dry run listed. */
function publishFromSource(
  cli: Invocation<{ course: string; task: string; dryRun?: boolean }>,
  call: (body: { dryRun?: boolean; tree?: string }, listedCommit?: string) => Promise<Published>,
): Promise<void> {
  const { course, task, dryRun } = cli.values;
  return previewAndPublish(cli, {
    task: `${course}/${task}`,
    async send(more, preview) {
      const reply = await call({ dryRun, ...more }, preview?.sourceCommit);
      const published = preview ? { ...reply, branch: preview.branch, warnings: preview.warnings } : reply;
      return { reply: published, published };
    },
    show: (published) => showPublished(cli, published),
  });
}

export async function publishRef(
  cli: Invocation<RouteValues<"POST /courses/{course}/tasks/{task}/publish">>,
): Promise<void> {
  const [server, params] = [await cli.server(), cli.values];
  // Name the commit and not the branch, which may move while the user reads the list.
  await publishFromSource(cli, (body, ref = params.ref) =>
    server.call("POST /courses/{course}/tasks/{task}/publish", { params, body: { ...body, ref } }),
  );
}

export async function rollBack(
  cli: Invocation<RouteValues<"POST /courses/{course}/tasks/{task}/rollback">>,
): Promise<void> {
  const [server, { version, ...params }] = [await cli.server(), cli.values];
  await publishFromSource(cli, (body) =>
    server.call("POST /courses/{course}/tasks/{task}/rollback", { params, body: { ...body, version } }),
  );
}

export async function withdraw(
  cli: Invocation<RouteValues<"POST /courses/{course}/tasks/{task}/withdraw">>,
): Promise<void> {
  await cli.confirm();
  const [server, { version, ...params }] = [await cli.server(), cli.values];
  const reply = await server.call("POST /courses/{course}/tasks/{task}/withdraw", { params, body: { version } });
  const { published, fetchedBy, keptIn, warnings } = reply;
  await cli.showRecord(reply, ["withdrawn", "current"]);
  if (!cli.json) {
    // One name on each line, because a table's cell is too short for a whole class.
    const section = (title: string, names: string[]) =>
      names.length > 0 ? [title, ...names.map((n) => `  ${n}`)] : [];
    print(...(fetchedBy.length > 0 ? section("May have been read by:", fetchedBy) : ["Nobody had fetched it."]));
    print(...section("Still kept in:", keptIn), ...(published ? fileList(published) : []));
  }
  warn([...warnings, ...(published?.warnings ?? [])]);
}
