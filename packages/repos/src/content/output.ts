/** Streams git's output no faster than it is read, and limits how many such git processes run at once. */
import { once } from "node:events";
import { PassThrough, type Readable } from "node:stream";
import { type FairQueue, sharedQueue } from "@coursegit/core/fair-queue";
import { EMPTY_TREE, exitOf, GitError, type GitOptions, spawnGit } from "../git.ts";

export const MAX_DOWNLOADS = 16;
export const DOWNLOAD_SECONDS = 3600;
const MAX_LISTINGS = 8;
const LISTING_SECONDS = 60;
/** A longer commit message is cut, so that a page of the log has a bounded size. */
export const MAX_FIELD_BYTES = 16_384;

const downloads = sharedQueue(MAX_DOWNLOADS, "downloads");
const listings = sharedQueue(MAX_LISTINGS, "listings");

const ENVIRONMENT = {
  // From 2.43 some versions of git read a bare repository's attributes from HEAD, which is the student's to write.
  GIT_ATTR_SOURCE: EMPTY_TREE,
  GIT_ATTR_NOSYSTEM: "1",
  GIT_CONFIG_COUNT: "2",
  // Git streams a larger file instead of loading it, and does not compare its lines.
  GIT_CONFIG_KEY_0: "core.bigFileThreshold",
  GIT_CONFIG_VALUE_0: "16m",
  GIT_CONFIG_KEY_1: "tar.tar.bz2.command",
  GIT_CONFIG_VALUE_1: "bzip2",
};

async function start(
  queue: FairQueue,
  seconds: number,
  dir: string,
  args: string[],
  input?: Buffer,
): Promise<Readable> {
  const leave = await queue.enter();
  let child: ReturnType<typeof spawnGit>;
  try {
    child = spawnGit(dir, args, { env: ENVIRONMENT, timeoutSeconds: seconds });
  } catch (error) {
    leave();
    throw error;
  }
  // An error event without a listener would end the process. The caller still gets the error when it starts to read.
  const output = new PassThrough().on("error", () => {});
  const overdue = setTimeout(() => output.destroy(new GitError(args, null, "out of time")), seconds * 1000).unref();
  exitOf(child, args)
    .finally(leave)
    .then(
      () => output.end(),
      (error) => output.destroy(error),
    );
  output.on("close", () => {
    clearTimeout(overdue);
    child.kill("SIGKILL");
    // A compressor that git has started ends when its pipes close.
    child.stdout?.destroy();
  });
  child.stdin.on("error", () => {}).end(input);
  return child.stdout.pipe(output, { end: false });
}

/**
 * Git's output as a stream. It resolves once there is something to send, so that an early failure can still get an
 * error status. The stream ends normally only if git succeeded. Read it to the end, or destroy it to kill git.
 */
export async function download(dir: string, args: string[]): Promise<Readable> {
  const output = await start(downloads, DOWNLOAD_SECONDS, dir, args);
  await once(output, "readable");
  return output;
}

/** Runs git commands whose output is read whole, under the same limits as other listings. */
export async function asListing<T>(work: (limits: GitOptions) => Promise<T>): Promise<T> {
  const leave = await listings.enter();
  return work({ timeoutSeconds: LISTING_SECONDS }).finally(leave);
}

/** Splits git's output at NUL bytes. Leaving the loop kills git. */
export async function* streamFields(dir: string, args: string[], input?: Buffer): AsyncGenerator<Buffer, void> {
  let field = Buffer.alloc(0);
  for await (const chunk of (await start(listings, LISTING_SECONDS, dir, args, input)) as AsyncIterable<Buffer>) {
    for (let from = 0; from < chunk.length; ) {
      const end = chunk.indexOf(0, from);
      const piece = chunk.subarray(from, end < 0 ? chunk.length : end);
      if (field.length < MAX_FIELD_BYTES) {
        field = Buffer.concat([field, piece], Math.min(field.length + piece.length, MAX_FIELD_BYTES));
      }
      if (end < 0) break;
      yield field;
      field = Buffer.alloc(0);
      from = end + 1;
    }
  }
}
