/** Makes sure that a folder holds the task that is being collected, whatever either is called today. */
import { readdirSync, statSync } from "node:fs";
import { UsageError } from "@coursegit/core/command-failure";
import { Refused } from "@coursegit/core/refusal";
import type { Job } from "../job.ts";
import type { Submissions } from "../submissions.ts";
import { markOf } from "./clones.ts";
import { ownFile, readIfThere, type WhichTask } from "./collection.ts";
import type { Planned } from "./plan.ts";

async function createdAt(job: Job, name: string): Promise<string> {
  const [course = "", task = ""] = name.split("/").map(encodeURIComponent);
  return (await (await job.server()).call<{ createdAt: string }>("GET", `/courses/${course}/tasks/${task}`)).createdAt;
}

/** Whether the task that has this name today was there at that time. */
async function existedAt(job: Job, name: string, time: Date): Promise<boolean> {
  try {
    return new Date(await createdAt(job, name)) <= time;
  } catch (error) {
    if (error instanceof Refused) return error.refusal.code !== "not-found";
    throw error;
  }
}

/** For a folder that has only its task's name: the commits in it say whether it is this task's. */
async function holdsWorkOf(
  job: Job,
  dir: string,
  plan: Planned[],
  names: { held: string; asked: string },
): Promise<boolean> {
  const sameName = names.held === names.asked;
  const collected = new Set(readdirSync(dir).flatMap((folder) => markOf({ dir }, folder)?.commit ?? []));
  if (collected.size === 0) return sameName;
  // Students may push the same commits to the next task, so those alone do not prove a new name.
  if (!sameName && (await existedAt(job, names.held, statSync(ownFile(dir, "task")).mtime))) return false;

  const unseen = new Set(collected);
  const isProven = (): boolean => (sameName ? unseen.size < collected.size : unseen.size === 0);
  for (const { commit } of plan) unseen.delete(commit ?? "");
  if (isProven()) return true;
  const query = { course: job.text("course"), task: job.text("task") };
  for await (const pushes of (await job.server()).pages<{ after: string }>("/pushes", query)) {
    for (const { after } of pushes) unseen.delete(after);
    if (isProven()) return true;
  }
  return false;
}

export async function checkTask(job: Job, dir: string, name: string, plan: Submissions<Planned>): Promise<WhichTask> {
  // With the time, since another server gives the same ID to another task.
  const identity = plan.taskId === null ? null : `${plan.taskId} ${await createdAt(job, name)}`;
  const [held, heldIdentity] = [readIfThere(ownFile(dir, "task")), readIfThere(ownFile(dir, "task-identity"))];
  if (!held) return { name, identity, renamed: false };
  const same =
    identity && heldIdentity
      ? identity === heldIdentity
      : await holdsWorkOf(job, dir, plan.items, { held, asked: name });
  if (same) return { name, identity, renamed: held !== name };
  const other = held === name ? `another task, which was called ${held} when it was collected` : held;
  throw new UsageError(`${dir} holds the submissions of ${other}. Name another folder.`);
}
