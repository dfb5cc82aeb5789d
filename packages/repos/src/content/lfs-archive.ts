/**
 * The archive of a commit that has Git LFS pointers. It is git's own tar, with each pointer replaced by its object. No
 * filter runs and no other server is asked, whatever .gitattributes or .lfsconfig say.
 */
import { isUtf8 } from "node:buffer";
import { once } from "node:events";
import { PassThrough, pipeline, type Readable, type Writable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { sharedQueue } from "@coursegit/core/fair-queue";
import { quoted } from "@coursegit/core/fields";
import { HOW_TO_SEND, type LfsObject, MAX_POINTER_BYTES, parsePointer } from "@coursegit/core/lfs-pointer";
import { throwRefusal } from "@coursegit/core/refusal";
import { formatBytes, printable } from "@coursegit/core/text";
import { extract } from "tar-stream";
import { streamObject } from "../lfs-files.ts";
import { type ArchiveFormat, streamArchive } from "./archive.ts";
import { DOWNLOAD_SECONDS, MAX_DOWNLOADS } from "./output.ts";
import type { Pointers } from "./pointers.ts";
import { type ArchiveItem, writeArchive } from "./repack.ts";
import { allEntries } from "./tree.ts";

/** A commit of a few kilobytes can point to one large object thousands of times. Each time counts. */
const MAX_LARGE_BYTES = 10e9;
const MAX_ENTRIES = 50_000;
const MAX_NAMED = 1000;
const NOTICE = "MISSING-LARGE-FILES.txt";
const CLONE = "Clone the repository with git and git-lfs instead, or download single files.";

/** Git soon ends and frees its own place among the downloads, while the large files are still being sent. */
const archives = sharedQueue(MAX_DOWNLOADS, "downloads");

export interface LfsArchive {
  root: string;
  dir: string;
  commit: string;
  format: ArchiveFormat;
  /** The folder around all files, or "". */
  folder: string;
  pointers: Pointers;
  /** Whether the repository has the object. A pointer whose object it lacks stays as it is. */
  has(object: LfsObject): boolean;
}

interface Notice {
  name: string;
  text: Buffer;
}

/** Refuses what cannot be archived. Returns the file that names the missing objects, if there are any. */
async function survey({ dir, commit, format, pointers, has }: LfsArchive): Promise<Notice | null> {
  const missing: string[] = [];
  let [entries, bytes, name] = [0, 0, NOTICE];
  const rivals = new Set<string>();
  for await (const { path, type, id } of allEntries(dir, commit)) {
    const shown = path.toString();
    const object = type === "file" ? pointers.get(id) : undefined;
    if (object && has(object)) bytes += object.size;
    else if (object) missing.push(printable(shown, 300));
    if (shown.toLowerCase().endsWith(NOTICE.toLowerCase())) rivals.add(shown.toLowerCase());
    if (++entries > MAX_ENTRIES)
      throwRefusal(
        "too-large",
        `An archive with large files can have at most ${MAX_ENTRIES} files and folders.`,
        CLONE,
      );
    if (bytes > MAX_LARGE_BYTES)
      throwRefusal("too-large", `This commit's large files take more than ${formatBytes(MAX_LARGE_BYTES)}.`, CLONE);
    // The libraries would change these names.
    if (!isUtf8(path))
      throwRefusal("invalid", `An archive with large files cannot have ${quoted(shown)}, which is not UTF-8.`, CLONE);
    if (format === "zip" && /\\|^[a-z]:/i.test(shown))
      throwRefusal("invalid", `A zip with large files cannot have the name ${quoted(shown)}.`, "Choose tar.gz.");
  }
  if (missing.length === 0) return null;
  while (rivals.has(name.toLowerCase())) name = `_${name}`;
  const lines = [
    "This archive is not complete. The content of these large files (Git LFS) is not on the server.",
    "Each is only a pointer of a few lines here.",
    HOW_TO_SEND,
    "",
    ...missing.slice(0, MAX_NAMED),
    ...(missing.length > MAX_NAMED ? [`and ${missing.length - MAX_NAMED} more`] : []),
  ];
  return { name, text: Buffer.from(`${lines.join("\n")}\n`) };
}

async function* itemsOf(archive: LfsArchive, tar: Readable, notice: Notice | null): AsyncGenerator<ArchiveItem> {
  const entries = extract();
  // A fault of git's destroys `entries`, and so comes out of the loop below.
  pipeline(tar, entries as unknown as Writable, () => {});
  let mtime = new Date(0);
  for await (const entry of entries) {
    const { name, type, mode, size, linkname } = entry.header;
    mtime = entry.header.mtime;
    const header = { name, type, mode, size, mtime, linkname };
    const stream = entry as AsyncIterable<Buffer>;
    if (size > MAX_POINTER_BYTES) {
      yield { header, content: stream };
      continue;
    }
    const small = await buffer(stream);
    const object = parsePointer(small);
    if (!object || !archive.has(object)) yield { header, content: small.length > 0 ? [small] : [] };
    else {
      const content = await streamObject(archive.root, object);
      try {
        yield { header: { ...header, size: object.size }, content };
      } finally {
        content.destroy();
      }
    }
  }
  if (!notice) return;
  const name = archive.folder === "" ? notice.name : `${archive.folder}/${notice.name}`;
  yield { header: { name, type: "file", mode: 0o664, size: notice.text.length, mtime }, content: [notice.text] };
}

/** As with git's own archives, the stream ends normally only if it is whole. Read it to the end, or destroy it. */
export async function streamLfsArchive(archive: LfsArchive): Promise<Readable> {
  const notice = await survey(archive);
  const leave = await archives.enter();
  const output = new PassThrough().on("error", () => {});
  const stop = new AbortController();
  const overdue = setTimeout(() => output.destroy(new Error("out of time")), DOWNLOAD_SECONDS * 1000).unref();
  output.on("close", () => {
    clearTimeout(overdue);
    stop.abort();
    leave();
  });
  async function write(): Promise<void> {
    const tar = await streamArchive(archive.dir, archive.commit, "tar", archive.folder);
    await writeArchive(itemsOf(archive, tar, notice), archive.format, output, stop.signal).finally(() => tar.destroy());
  }
  write().catch((error) => output.destroy(error));
  await once(output, "readable");
  return output;
}
