/** Sends one delivery of a webhook again, or all that have failed. */
import { UsageError } from "@coursegit/core/command-failure";
import type { Job } from "./job.ts";
import type { Row } from "./tables.ts";
import { progress } from "./terminal.ts";

export async function redeliver(job: Job): Promise<void> {
  const all = job.take<boolean>("failed") === true;
  if (all === (job.text("id") !== undefined)) throw new UsageError("Give either a delivery's ID or --failed.");
  if (!all) return job.show(await job.call());

  // The list is oldest first, so each repository's deliveries are queued in the order of their pushes.
  const failed = await (await job.server()).all(job.path("/webhooks/{name}/deliveries"), { state: "failed" });
  const queued: Row[] = [];
  for (const { id } of failed) {
    progress(`Queued ${queued.length} of ${failed.length}`);
    job.values.id = id;
    queued.push(await job.call());
  }
  await job.list(queued.length > 0 ? [queued] : []);
}
