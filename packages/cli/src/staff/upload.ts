/** Sends a zip, which the server turns into one commit. */
import { formatBytes } from "@coursegit/core/text";
import { UsageError } from "../failure.ts";
import { readBytes } from "./files.ts";
import type { Job } from "./job.ts";
import type { Row } from "./tables.ts";
import { note, progress } from "./terminal.ts";
import { isPath } from "./values.ts";

/** It is held in memory. The server's own limit is usually lower. */
const MAX_ZIP_BYTES = 1e9;

async function send(job: Job, file: string | undefined, query: Row): Promise<Row> {
  const body = await readBytes(file, MAX_ZIP_BYTES);
  progress(`Uploading ${formatBytes(body.length)}`);
  const uploaded = await (await job.server()).call("POST", "/content/upload", { query, body });
  if (uploaded.unwrapped) note(`The files were taken out of the folder ${uploaded.unwrapped}.`);
  return uploaded;
}

export async function upload(job: Job): Promise<void> {
  const [target = "", file] = [job.take("target"), job.take("file")];
  await job.show(await send(job, file, { ...job.values, [isPath(target) ? "path" : "repo"]: target }));
}

export async function publish(job: Job): Promise<void> {
  const zip = job.take("zip");
  if (zip === undefined) return job.show(await job.call());
  if (job.values.ref) throw new UsageError("Give either --zip or --ref.");
  const { published } = await send(job, zip, { path: job.fill("{course}/{task}/_source"), publish: true });
  await job.show(published as Row);
}
