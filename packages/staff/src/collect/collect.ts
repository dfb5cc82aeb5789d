/** `collect`: a folder for each owner, and a manifest. */

import { setMaxListeners } from "node:events";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { EXIT, UsageError } from "@coursegit/core/command-failure";
import { isCommitId, parseOwnerName, parsePath } from "@coursegit/core/names";
import { plural } from "@coursegit/core/text";
import type { Invocation } from "../invocation.ts";
import { noteLines, warnOfNoTeam } from "../submissions.ts";
import { tableLines } from "../tables.ts";
import { note, progress } from "../terminal.ts";
import { bringUpToDate, type FolderOutcome, makeEmptyRepo, readStamp } from "./clones.ts";
import type { CollectRun } from "./collect-run.ts";
import { type Collection, folderOf, MANIFEST, openCollection } from "./collection.ts";
import { openGit } from "./git.ts";
import { type ManifestEntry, manifestCsv } from "./manifest.ts";
import { NOTHING_PUSHED, type PlannedEntry, planCollection } from "./plan.ts";
import { followRenames } from "./renames.ts";
import { checkTask } from "./same-task.ts";

const JOBS = { usual: 8, max: 64 };

/** The owners whom an earlier run collected, but whom the server no longer lists. */
function formerOwners(collection: Collection, plan: PlannedEntry[]): PlannedEntry[] {
  const listed = new Set(plan.map(({ owner }) => folderOf(owner)));
  return readdirSync(collection.dir)
    .flatMap((folder) => (listed.has(folder) ? [] : (readStamp(collection, folder) ?? [])))
    .map(({ owner }) => ({
      owner,
      members: [],
      ...NOTHING_PUSHED,
      state: null,
      notes: [],
      people: [],
      path: "",
      ownerId: null,
    }));
}

async function collectOne(
  run: CollectRun,
  url: string,
  { owner, ownerId, commit, path }: PlannedEntry,
): Promise<FolderOutcome> {
  const { collection, signal } = run;
  // A name that was written by SQL has not been checked, and could lead out of the folder.
  if (parseOwnerName(owner) !== owner) throw new Error("This name cannot be a folder's. Have it corrected.");
  if (commit === null) {
    const folder = folderOf(owner);
    if (!readStamp(collection, folder)) return { status: "missing" };
    const unlisted = path === "" ? "The server no longer lists this name. " : "";
    return {
      status: "missing",
      note: `${unlisted}What was collected earlier is now in ${collection.setAside(folder)}.`,
    };
  }
  if (!isCommitId(commit) || parsePath(path) !== path) throw new Error("The server named no valid commit and path.");
  if (readStamp(collection, folderOf(owner))?.commit !== commit) signal.throwIfAborted();
  return bringUpToDate(run, { owner, ownerId, commit, url: `${url}/${path}.git` });
}

async function collectAll(
  run: CollectRun,
  url: string,
  listed: PlannedEntry[],
  jobs: number,
): Promise<ManifestEntry[]> {
  const renames = await followRenames(run, url, listed);
  const plan = [...listed, ...formerOwners(run.collection, listed)];
  const entries: ManifestEntry[] = [];
  const queue = plan.entries();
  let done = 0;
  async function work(): Promise<void> {
    for (const [index, planned] of queue) {
      const { status, note } = await collectOne(run, url, planned).catch(
        ({ name, message }): FolderOutcome => ({
          status: "failed",
          note: name === "AbortError" ? "Interrupted." : message,
        }),
      );
      const { path: _path, ownerId: _id, ...facts } = planned;
      const folder = status === "missing" || status === "failed" ? null : folderOf(planned.owner);
      // A nested repository shows as an empty folder in the clone, so its note goes into the folder's note too.
      const nested = planned.notes.filter(({ kind }) => folder && kind === "nested-repository").map(({ text }) => text);
      const remarks = [renames.get(planned.owner), note, ...nested].filter(Boolean);
      entries[index] = { ...facts, folder, status, note: remarks.join(" ") || null };
      progress(`Collected ${++done} of ${plan.length}`);
    }
  }
  await Promise.all(Array.from({ length: jobs }, work));
  return entries;
}

function summary(entries: ManifestEntry[], manifest: string): string[] {
  const counts = new Map<string, number>();
  for (const { status } of entries) counts.set(status, (counts.get(status) ?? 0) + 1);
  const notable = entries.filter((entry) => entry.note || entry.missing || entry.lateCommit);
  const lateWork = entries.filter((entry) => entry.lateCommit).length;
  const running = entries.filter(({ dueAt }) => dueAt && Date.parse(dueAt) > Date.now()).length;
  const tally = [plural(entries.length, "owner"), ...[...counts].map(([status, count]) => `${count} ${status}`)];
  return [
    ...tableLines(
      notable.map((entry) => ({ ...entry, lateWork: !!entry.lateCommit })),
      ["owner", "status", "state", "lateWork", "note"],
    ),
    ...noteLines(entries),
    `${tally.join(", ")}. See ${manifest}.`,
    ...(lateWork > 0 ? [`Late work of ${plural(lateWork, "owner")} was left out. --at now takes it.`] : []),
    ...(running > 0 ? [`The deadline of ${plural(running, "owner")} is still to come.`] : []),
  ];
}

export async function collect(
  cli: Invocation<{ course: string; task: string; at?: string; dir?: string; jobs?: number }>,
): Promise<void> {
  const jobs = cli.values.jobs ?? JOBS.usual;
  if (jobs < 1 || jobs > JOBS.max) throw new UsageError(`--jobs takes a number from 1 to ${JOBS.max}.`);
  const [server, zone, plan] = [await cli.server(), await cli.zone(), await planCollection(cli)];
  const task = `${cli.values.course}/${cli.values.task}`.toLowerCase();
  const dir = cli.values.dir ?? task.replace("/", "-");
  const collection = openCollection(dir, await checkTask(cli, dir, task, plan));
  try {
    const stop = new AbortController();
    for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(name, () => stop.abort());
    const { signal } = stop;
    setMaxListeners(JOBS.max, signal);
    const run = { server, git: await openGit(server, collection.scratch), collection, signal };
    await makeEmptyRepo(run);
    const entries = await collectAll(run, server.url, plan.items, jobs);
    const kept = collection.saveManifest(manifestCsv(entries, zone));
    if (kept) note(`${MANIFEST} had been changed. That version is now ${join(dir, kept)}.`);
    if (signal.aborted) {
      note("Interrupted. Run the same command to go on.");
      process.exitCode = EXIT.interrupted;
      return;
    }
    cli.showLines(entries, summary(entries, join(dir, MANIFEST)));
    warnOfNoTeam(plan.inNoTeam);
    if (entries.some(({ status }) => status === "failed" || status === "edited")) process.exitCode = EXIT.partial;
  } finally {
    collection.close();
  }
}
