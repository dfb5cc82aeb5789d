/** Sends a zip, which the server turns into one commit. */

import type { Query, Schemas } from "@coursegit/client/routes";
import { UsageError } from "@coursegit/core/command-failure";
import { Refused } from "@coursegit/core/refusal";
import { formatBytes } from "@coursegit/core/text";
import type { RouteValues } from "./command.ts";
import { readBytes } from "./files.ts";
import type { Invocation } from "./invocation.ts";
import { previewAndPublish, publishRef, showPublished } from "./publish.ts";
import { note, progress } from "./terminal.ts";
import { isPath } from "./values.ts";

/** The zip is held in memory. The server's own limit is usually lower. */
const MAX_ZIP_BYTES = 1e9;

type Uploaded = Schemas["Uploaded"];
type UploadQuery = Query<"POST /content/upload">;

const withOptions = (text: string): string => text.replace(/\b(set|without) (encoding|unwrap|merge)\b/gi, "$1 --$2");

/** After a dry run, `repeated` keeps the same notes and warnings from being printed again. */
async function sendZip(cli: Invocation, body: Buffer, query: UploadQuery, repeated = false): Promise<Uploaded> {
  progress(`Uploading ${formatBytes(body.length)}`);
  const uploaded = await (await cli.server()).call("POST /content/upload", { query, body }).catch((error) => {
    if (error instanceof Refused) error.message = withOptions(error.message);
    throw error;
  });
  if (repeated) return uploaded;
  if (uploaded.unwrapped) note(`The files were taken out of the folder ${uploaded.unwrapped}.`);
  for (const warning of uploaded.warnings) note(`Warning: ${withOptions(warning)}`);
  return uploaded;
}

/** The reply has `published` whenever the query has `publish`. */
const publishedIn = ({ published }: Uploaded) => published as Schemas["Published"];

export async function upload(cli: Invocation<UploadQuery & { target?: string; file?: string }>): Promise<void> {
  const { target = "", file, ...options } = cli.values;
  const body = await readBytes(file, MAX_ZIP_BYTES);
  const byPath = await isPath(cli, target);
  const query = { ...options, ...(byPath ? { path: target } : { repo: target }) };
  const show = (reply: Uploaded) =>
    cli.showRecord(reply, ["branch", "commit", "changed", "files", "leftOut", "version=published.version"]);
  if (!options.publish) return show(await sendZip(cli, body, query));
  await previewAndPublish(cli, {
    task: byPath ? target.replace(/(\/_source)?(\.git)?$/, "") : "COURSE/TASK",
    async send(more, preview) {
      const reply = await sendZip(cli, body, { ...query, ...more }, Boolean(preview));
      return { reply, published: publishedIn(reply) };
    },
    show,
  });
}

export async function publish(
  cli: Invocation<RouteValues<"POST /courses/{course}/tasks/{task}/publish"> & { zip?: string; encoding?: string }>,
): Promise<void> {
  const { course, zip, encoding, ref, dryRun } = cli.values;
  if (zip === undefined && encoding !== undefined) throw new UsageError("--encoding goes with --zip.");
  if (zip === undefined) return publishRef(cli);
  if (ref) throw new UsageError("Give either --zip or --ref.");
  const body = await readBytes(zip, MAX_ZIP_BYTES);
  const task = `${course}/${cli.values.task}`;
  const query = { path: `${task}/_source`, publish: true, encoding, dryRun };
  await previewAndPublish(cli, {
    task,
    async send(more, preview) {
      const published = publishedIn(await sendZip(cli, body, { ...query, ...more }, Boolean(preview)));
      return { reply: published, published };
    },
    show: (published) => showPublished(cli, published),
  });
}
