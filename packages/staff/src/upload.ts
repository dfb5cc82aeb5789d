/** Sends a zip, which the server turns into one commit. */

import { UsageError } from "@coursegit/core/command-failure";
import { Refused } from "@coursegit/core/refusal";
import { formatBytes } from "@coursegit/core/text";
import { readBytes } from "./files.ts";
import type { Job } from "./job.ts";
import { type Published, publishByRoute, publishWith } from "./publish.ts";
import type { Row } from "./tables.ts";
import { note, progress } from "./terminal.ts";
import { isPath } from "./values.ts";

/** It is held in memory. The server's own limit is usually lower. */
const MAX_ZIP_BYTES = 1e9;

type Uploaded = Row & { warnings: string[]; published: Published };

const withOptions = (text: string): string => text.replace(/\b(set|without) (encoding|unwrap|merge)\b/gi, "$1 --$2");

/** `repeated` is for the call after a dry run, whose remarks have been shown. */
async function send(job: Job, body: Buffer, query: Row, repeated = false): Promise<Uploaded> {
  progress(`Uploading ${formatBytes(body.length)}`);
  const uploaded = await (await job.server())
    .call<Uploaded>("POST", "/content/upload", { query, body })
    .catch((error) => {
      if (error instanceof Refused) error.message = withOptions(error.message);
      throw error;
    });
  if (repeated) return uploaded;
  if (uploaded.unwrapped) note(`The files were taken out of the folder ${uploaded.unwrapped}.`);
  for (const warning of uploaded.warnings) note(`Warning: ${withOptions(warning)}`);
  return uploaded;
}

export async function upload(job: Job): Promise<void> {
  const [target = "", file] = [job.take("target"), job.take("file")];
  const body = await readBytes(file, MAX_ZIP_BYTES);
  const query = { ...job.values, [isPath(target) ? "path" : "repo"]: target };
  if (!job.values.publish) return job.show(await send(job, body, query));
  const task = isPath(target) ? target.replace(/(\/_source)?(\.git)?$/, "") : "COURSE/TASK";
  await publishWith(job, task, async (more, shown) => {
    const reply = await send(job, body, { ...query, ...more }, Boolean(shown));
    return { reply, published: reply.published };
  });
}

export async function publish(job: Job): Promise<void> {
  const [zip, encoding] = [job.take("zip"), job.take("encoding")];
  if (zip === undefined && encoding !== undefined) throw new UsageError("--encoding goes with --zip.");
  if (zip === undefined) return publishByRoute(job);
  if (job.values.ref) throw new UsageError("Give either --zip or --ref.");
  const body = await readBytes(zip, MAX_ZIP_BYTES);
  const task = job.fill("{course}/{task}");
  const query = { path: `${task}/_source`, publish: true, encoding, dryRun: job.values.dryRun };
  await publishWith(job, task, async (more, shown) => {
    const { published } = await send(job, body, { ...query, ...more }, Boolean(shown));
    return { reply: published, published };
  });
}
