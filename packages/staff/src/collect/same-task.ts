/** Makes sure that a folder holds the task that is being collected, whatever either is called today. */
import { readdirSync, statSync } from "node:fs";
import { UsageError } from "@coursegit/core/command-failure";
import { Refused } from "@coursegit/core/refusal";
import type { Invocation } from "../invocation.ts";
import type { Submissions, TaskCommand } from "../submissions.ts";
import { readStamp } from "./clones.ts";
import { type CollectedTask, ownFile, readIfThere } from "./collection.ts";
import type { PlannedEntry } from "./plan.ts";

async function createdAt(cli: Invocation, name: string): Promise<string> {
  const [course = "", task = ""] = name.split("/");
  const server = await cli.server();
  return (await server.call("GET /courses/{course}/tasks/{task}", { params: { course, task } })).createdAt;
}

/** Whether the task that has this name today was there at that time. */
async function existedAt(cli: Invocation, name: string, time: Date): Promise<boolean> {
  try {
    return new Date(await createdAt(cli, name)) <= time;
  } catch (error) {
    if (error instanceof Refused) return error.refusal.code !== "not-found";
    throw error;
  }
}

/** For a folder that stores its task's name but not its identity: decides by the commits in it whether it is this task's. */
async function holdsWorkOf(
  cli: TaskCommand,
  dir: string,
  plan: PlannedEntry[],
  names: { stored: string; asked: string },
): Promise<boolean> {
  const sameName = names.stored === names.asked;
  const collected = new Set(readdirSync(dir).flatMap((folder) => readStamp({ dir }, folder)?.commit ?? []));
  if (collected.size === 0) return sameName;
  // Students may push the same commits to the next task, so the commits alone do not prove that the task was renamed.
  if (!sameName && (await existedAt(cli, names.stored, statSync(ownFile(dir, "task")).mtime))) return false;

  const unseen = new Set(collected);
  const isProven = (): boolean => (sameName ? unseen.size < collected.size : unseen.size === 0);
  for (const { commit } of plan) unseen.delete(commit ?? "");
  if (isProven()) return true;
  const query = { course: cli.values.course, task: cli.values.task };
  for await (const { items: pushes } of (await cli.server()).pages("GET /pushes", { query })) {
    for (const { after } of pushes) unseen.delete(after);
    if (isProven()) return true;
  }
  return false;
}

export async function checkTask(
  cli: TaskCommand,
  dir: string,
  name: string,
  plan: Submissions<PlannedEntry>,
): Promise<CollectedTask> {
  // The identity includes the time of creation, because another server may have another task with the same ID.
  const identity = plan.taskId === null ? null : `${plan.taskId} ${await createdAt(cli, name)}`;
  const [stored, storedIdentity] = [readIfThere(ownFile(dir, "task")), readIfThere(ownFile(dir, "task-identity"))];
  if (!stored) return { name, identity, renamed: false };
  const same =
    identity && storedIdentity
      ? identity === storedIdentity
      : await holdsWorkOf(cli, dir, plan.items, { stored, asked: name });
  if (same) return { name, identity, renamed: stored !== name };
  const other = stored === name ? `another task, which was called ${stored} when it was collected` : stored;
  throw new UsageError(`${dir} holds the submissions of ${other}. Name another folder.`);
}
