/** Finds the Git LFS pointers among many git objects, with one git process at most. */
import { type LfsObject, MAX_POINTER_BYTES, MIN_POINTER_BYTES, parsePointer } from "@coursegit/core/lfs-pointer";
import { LRUCache } from "lru-cache";
import { exitOf, GitError, type GitOptions, spawnGit } from "./git.ts";

/** Pointers, each by the ID of the git blob that holds it. */
export type PointerBlobs = Map<string, LfsObject>;

/**
 * What each small blob was found to be: a pointer, or false. A blob never changes, so a receipt need not read the
 * blobs that the check of its push, or an earlier receipt, has read.
 */
const known = new LRUCache<string, LfsObject | false>({ max: 50_000 });

export const hasPointerSize = (bytes: number): boolean => bytes >= MIN_POINTER_BYTES && bytes <= MAX_POINTER_BYTES;

/** Like `parsePointer`, and remembers the answer. */
export function examineBlob(id: string, content: Buffer): LfsObject | null {
  const pointer = parsePointer(content);
  // The ID is copied, since a piece of a longer text would keep all of that text in memory.
  known.set(Buffer.from(id).toString(), pointer ?? false);
  return pointer;
}

/** Yields each pointer with its blob's ID. The IDs may be of any type of object, and come in batches of 1,000 at most. */
export async function* eachPointerBlob(
  dir: string,
  batches: Iterable<string[]> | AsyncIterable<string[]>,
  options: GitOptions,
): AsyncGenerator<[string, LfsObject]> {
  let reader: ReturnType<typeof objectReader> | undefined;
  try {
    for await (const batch of batches) {
      const unknown: string[] = [];
      for (const id of batch) {
        const pointer = known.get(id);
        if (pointer) yield [id, pointer];
        else if (pointer === undefined) unknown.push(id);
      }
      if (unknown.length === 0) continue;
      reader ??= objectReader(dir, options);
      const small = (await reader.ask("info", unknown)).filter(
        ({ type, size }) => type === "blob" && hasPointerSize(size),
      );
      const ids = small.map(({ id }) => id);
      for (const { id, content } of await reader.ask("contents", ids)) {
        const pointer = examineBlob(id, content);
        if (pointer) yield [id, pointer];
      }
    }
  } finally {
    reader?.close();
  }
}

export async function readPointerBlobs(dir: string, ids: string[], options: GitOptions = {}): Promise<PointerBlobs> {
  const batches = Array.from({ length: Math.ceil(ids.length / 1000) }, (_, n) => ids.slice(n * 1000, (n + 1) * 1000));
  const pointers: PointerBlobs = new Map();
  for await (const [id, pointer] of eachPointerBlob(dir, batches, options)) pointers.set(id, pointer);
  return pointers;
}

/** A git process that answers one batch of questions after another. It leaves out the objects that it lacks. */
function objectReader(dir: string, options: GitOptions) {
  const args = ["cat-file", "--batch-command", "--buffer"];
  const child = spawnGit(dir, args, options);
  const ended = exitOf(child, args);
  // After `close`, nobody awaits `ended`, and its rejection would end the process.
  ended.catch(() => {});
  child.stdin.on("error", () => {});
  const chunks: AsyncIterator<Buffer> = child.stdout[Symbol.asyncIterator]();
  let unread = Buffer.alloc(0);

  async function readMore(): Promise<void> {
    const { done, value } = await chunks.next();
    if (done) throw await ended.then(() => new GitError(args, 0, "its answer was cut short"));
    unread = Buffer.concat([unread, value]);
  }

  /** Takes `length` bytes, and the line break after them. */
  function take(length: number): Buffer {
    const taken = unread.subarray(0, length);
    unread = unread.subarray(length + 1);
    return taken;
  }

  return {
    async ask(command: "info" | "contents", ids: string[]) {
      child.stdin.write(`${ids.map((id) => `${command} ${id}\n`).join("")}flush\n`);
      const answers: { id: string; type: string; size: number; content: Buffer }[] = [];
      for (const id of ids) {
        while (!unread.includes("\n")) await readMore();
        const [, type = "", bytes = "0"] = take(unread.indexOf("\n")).toString().split(" ");
        const [size, hasContent] = [Number(bytes), command === "contents" && type !== "missing"];
        while (hasContent && unread.length <= size) await readMore();
        if (type !== "missing") answers.push({ id, type, size, content: hasContent ? take(size) : Buffer.alloc(0) });
      }
      return answers;
    },
    close(): void {
      child.kill("SIGKILL");
      child.stdout.destroy();
    },
  };
}
