/** `collect`: a folder for each owner, and a manifest. */

import { setMaxListeners } from "node:events";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { EXIT, UsageError } from "@coursegit/core/command-failure";
import { isCommitId, parseOwnerName, parsePath } from "@coursegit/core/names";
import { plural } from "@coursegit/core/text";
import type { Job } from "../job.ts";
import { noteLines, warnOfNoTeam } from "../submissions.ts";
import { table } from "../tables.ts";
import { note, progress } from "../terminal.ts";
import { bringUpToDate, makeBlank, markOf, type Outcome, type Workshop } from "./clones.ts";
import { type Collection, folderOf, MANIFEST, openCollection } from "./collection.ts";
import { openGit } from "./git.ts";
import { type Entry, manifestCsv } from "./manifest.ts";
import { NOTHING, type Planned, planCollection } from "./plan.ts";
import { followRenames } from "./renames.ts";
import { checkTask } from "./which-task.ts";

const JOBS = { usual: 8, max: 64 };

/** Those whom an earlier run collected, and the server no longer lists. */
function formerOwners(collection: Collection, plan: Planned[]): Planned[] {
  const listed = new Set(plan.map(({ owner }) => folderOf(owner)));
  return readdirSync(collection.dir)
    .flatMap((folder) => (listed.has(folder) ? [] : (markOf(collection, folder) ?? [])))
    .map(({ owner }) => ({
      owner,
      members: [],
      ...NOTHING,
      state: null,
      notes: [],
      people: [],
      path: "",
      ownerId: null,
    }));
}

async function collectOne(
  workshop: Workshop,
  url: string,
  { owner, ownerId, commit, path }: Planned,
): Promise<Outcome> {
  const { collection, signal } = workshop;
  // Rows written by SQL can hold anything.
  if (parseOwnerName(owner) !== owner) throw new Error("This name cannot be a folder's. Have it corrected.");
  if (commit === null) {
    const folder = folderOf(owner);
    if (!markOf(collection, folder)) return { status: "missing" };
    const unlisted = path === "" ? "The server no longer lists this name. " : "";
    return {
      status: "missing",
      note: `${unlisted}What was collected earlier is now in ${collection.setAside(folder)}.`,
    };
  }
  if (!isCommitId(commit) || parsePath(path) !== path) throw new Error("The server named no valid commit and path.");
  if (markOf(collection, folderOf(owner))?.commit !== commit) signal.throwIfAborted();
  return bringUpToDate(workshop, { owner, ownerId, commit, url: `${url}/${path}.git` });
}

async function collectAll(workshop: Workshop, url: string, listed: Planned[], jobs: number): Promise<Entry[]> {
  const renames = await followRenames(workshop, url, listed);
  const plan = [...listed, ...formerOwners(workshop.collection, listed)];
  const entries: Entry[] = [];
  const queue = plan.entries();
  let done = 0;
  async function work(): Promise<void> {
    for (const [index, planned] of queue) {
      const { status, note } = await collectOne(workshop, url, planned).catch(
        ({ name, message }): Outcome => ({ status: "failed", note: name === "AbortError" ? "Interrupted." : message }),
      );
      const { path: _path, ownerId: _id, ...facts } = planned;
      const folder = status === "missing" || status === "failed" ? null : folderOf(planned.owner);
      // It explains an empty folder in the clone, so it belongs with what is said about that.
      const nested = planned.notes.filter(({ kind }) => folder && kind === "nested-repository").map(({ text }) => text);
      const remarks = [renames.get(planned.owner), note, ...nested].filter(Boolean);
      entries[index] = { ...facts, folder, status, note: remarks.join(" ") || null };
      progress(`Collected ${++done} of ${plan.length}`);
    }
  }
  await Promise.all(Array.from({ length: jobs }, work));
  return entries;
}

function summary(entries: Entry[], manifest: string): string[] {
  const counts = new Map<string, number>();
  for (const { status } of entries) counts.set(status, (counts.get(status) ?? 0) + 1);
  const notable = entries.filter((entry) => entry.note || entry.missing || entry.lateCommit);
  const lateWork = entries.filter((entry) => entry.lateCommit).length;
  const running = entries.filter(({ dueAt }) => dueAt && Date.parse(dueAt) > Date.now()).length;
  const tally = [plural(entries.length, "owner"), ...[...counts].map(([status, count]) => `${count} ${status}`)];
  return [
    ...table(
      "owner status state lateWork note",
      "UTC",
    )(notable.map((entry) => ({ ...entry, lateWork: !!entry.lateCommit }))),
    ...noteLines(entries),
    `${tally.join(", ")}. See ${manifest}.`,
    ...(lateWork > 0 ? [`Late work of ${plural(lateWork, "owner")} was left out. --at now takes it.`] : []),
    ...(running > 0 ? [`The deadline of ${plural(running, "owner")} is still to come.`] : []),
  ];
}

export async function collect(job: Job): Promise<void> {
  const jobs = job.take<number>("jobs") ?? JOBS.usual;
  if (jobs < 1 || jobs > JOBS.max) throw new UsageError(`--jobs takes a number from 1 to ${JOBS.max}.`);
  const [server, zone, plan] = [await job.server(), await job.zone(), await planCollection(job)];
  const task = job.fill("{course}/{task}").toLowerCase();
  const dir = job.text("dir") ?? task.replace("/", "-");
  const collection = openCollection(dir, await checkTask(job, dir, task, plan));
  try {
    const stop = new AbortController();
    for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(name, () => stop.abort());
    const { signal } = stop;
    setMaxListeners(JOBS.max, signal);
    const workshop = { git: await openGit(server, collection.scratch), collection, signal };
    await makeBlank(workshop);
    const entries = await collectAll(workshop, server.url, plan.items, jobs);
    const kept = collection.saveManifest(manifestCsv(entries, zone));
    if (kept) note(`${MANIFEST} had been changed. That version is now ${join(dir, kept)}.`);
    if (signal.aborted) {
      note("Interrupted. Run the same command to go on.");
      process.exitCode = EXIT.interrupted;
      return;
    }
    await job.show(entries, summary(entries, join(dir, MANIFEST)));
    warnOfNoTeam(plan.inNoTeam);
    if (entries.some(({ status }) => status === "failed" || status === "edited")) process.exitCode = EXIT.partial;
  } finally {
    collection.close();
  }
}
