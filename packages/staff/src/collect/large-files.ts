/**
 * Puts the real files in place of a clone's Git LFS pointers, without git-lfs. Git is told to pass over them, so that
 * the clone counts as unchanged. Before the clone moves to another commit, the pointers are put back.
 */
import { createHash, randomUUID } from "node:crypto";
import {
  appendFileSync,
  createReadStream,
  createWriteStream,
  existsSync,
  lstatSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { link, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { type LfsObject, MAX_POINTER_BYTES, parsePointer } from "@coursegit/core/lfs-pointer";
import { formatBytes, plural, printable } from "@coursegit/core/text";
import { type CollectRun, MAX_BYTES } from "./collect-run.ts";
import { readIfThere } from "./collection.ts";
import { download, findDownloads, keyOf } from "./lfs-downloads.ts";

/** One line of JSON for each file that was replaced, or was about to be when a run stopped. */
const REPLACED = ".git/coursegit-large-files";
/** Is there once no pointer is left, so that later runs need not look. */
const COMPLETE = ".git/coursegit-no-pointers";
const MAX_NAMED = 5;

interface LargeFile extends LfsObject {
  /** As git prints it: in quotes and with escapes, if it is not plain ASCII. */
  path: string;
}

const ESCAPES: Record<string, string> = { a: "\x07", b: "\b", t: "\t", n: "\n", v: "\v", f: "\f", r: "\r" };

/** Bytes, because a name need not be UTF-8. */
function unquote(path: string): Buffer {
  const unescaped = path
    .replace(/^"|"$/g, "")
    .replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : (ESCAPES[code] ?? code),
    );
  return Buffer.from(unescaped, "latin1");
}

const fileAt = (dir: string, path: string): Buffer => Buffer.concat([Buffer.from(`${dir}/`), unquote(path)]);
const asInput = (files: LargeFile[]): string => files.map(({ path }) => `${path}\n`).join("");
/** A copy that this run has already, from another owner or from before an update. */
const spareOf = ({ collection }: CollectRun, { oid }: LfsObject): string => join(collection.scratch, `.lfs-${oid}`);

/** Null if there is no plain file, as where a grader has removed it or its folder. */
function sizeOf(file: Buffer): number | null {
  try {
    const found = lstatSync(file);
    return found.isFile() ? found.size : null;
  } catch {
    return null;
  }
}

function pointerAt(file: Buffer): LfsObject | null {
  return (sizeOf(file) ?? Infinity) <= MAX_POINTER_BYTES ? parsePointer(readFileSync(file)) : null;
}

function replacedIn(dir: string): LargeFile[] {
  const lines = readIfThere(join(dir, REPLACED))?.split("\n").slice(0, -1) ?? [];
  return lines.map((line) => JSON.parse(line));
}

async function pointersIn({ git }: CollectRun, dir: string): Promise<LargeFile[]> {
  const listing = await git(dir, ["ls-files", "--stage"]);
  return [...listing.matchAll(/^100\d+ \w+ 0\t(.+)$/gm)].flatMap(([, path = ""]) => {
    const object = pointerAt(fileAt(dir, path));
    return object ? { ...object, path } : [];
  });
}

/** False, with the file left as it was, if the bytes are not that object. */
async function replace(
  run: CollectRun,
  file: Buffer,
  object: LfsObject,
  bytes: AsyncIterable<Buffer>,
): Promise<boolean> {
  const draft = join(run.collection.scratch, `.draft-${randomUUID()}`);
  const hash = createHash("sha256");
  async function* hashed(source: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    for await (const chunk of source) {
      hash.update(chunk);
      yield chunk;
    }
  }
  try {
    await pipeline(bytes, hashed, createWriteStream(draft, { mode: lstatSync(file).mode }), {
      signal: run.signal,
    });
    if (hash.digest("hex") !== object.oid) return false;
    // Some file systems have no links. The next owner who has this object then downloads it again.
    await link(draft, spareOf(run, object)).catch(() => {});
    await rename(draft, file);
    return true;
  } finally {
    await rm(draft, { force: true });
  }
}

async function fetchFile(run: CollectRun, dir: string, large: LargeFile, href: string): Promise<void> {
  const [file, spare] = [fileAt(dir, large.path), spareOf(run, large)];
  if (existsSync(spare) && (await replace(run, file, large, createReadStream(spare)))) return;
  if (await replace(run, file, large, await download(run, href))) return;
  throw new Error(
    `The large file ${printable(unquote(large.path).toString())} arrived damaged. Tell the server's operator.`,
  );
}

/** Safe to repeat: it replaces only what is still a pointer. The note names the files that the server lacks. */
export async function fillLargeFiles(
  run: CollectRun,
  dir: string,
  url: string,
): Promise<{ filled: number; note?: string }> {
  if (existsSync(join(dir, COMPLETE))) return { filled: 0 };
  const pointers = await pointersIn(run, dir);
  // The server is asked even where there is a spare copy. A pointer to another student's file must not get its content.
  const hrefs = await findDownloads(run, url, pointers);
  const available = pointers.filter((large) => hrefs.has(keyOf(large)));
  if (available.length > 0) {
    const sizes = new Map([...replacedIn(dir), ...available].map(({ path, size }) => [path, size]));
    if ([...sizes.values()].reduce((sum, size) => sum + size) > MAX_BYTES)
      throw new Error(`Its large files take over ${formatBytes(MAX_BYTES)}.`);
    appendFileSync(join(dir, REPLACED), available.map((large) => `${JSON.stringify(large)}\n`).join(""));
    await run.git(dir, ["update-index", "--skip-worktree", "--stdin"], { input: asInput(available) });
    for (const large of available) await fetchFile(run, dir, large, hrefs.get(keyOf(large)) ?? "");
  }
  const missing = pointers.filter((large) => !hrefs.has(keyOf(large)));
  if (missing.length === 0) writeFileSync(join(dir, COMPLETE), "");
  return { filled: available.length, note: missing.length > 0 ? missingNote(missing) : undefined };
}

function missingNote(missing: LargeFile[]): string {
  const names = missing.slice(0, MAX_NAMED).map(({ path }) => printable(unquote(path).toString(), 150));
  const more = missing.length > MAX_NAMED ? ` and ${missing.length - MAX_NAMED} more` : "";
  return `The content of ${plural(missing.length, "large file")} is missing on the server, so the folder has only Git LFS pointers for: ${names.join(", ")}${more}.`;
}

/** Whether a grader has changed or removed one of the real files. Git would not notice. */
export async function largeFilesChanged(dir: string): Promise<boolean> {
  for (const { path, oid, size } of replacedIn(dir)) {
    const file = fileAt(dir, path);
    if (pointerAt(file)?.oid === oid) continue;
    if (sizeOf(file) !== size) return true;
    const hash = createHash("sha256");
    for await (const chunk of createReadStream(file)) hash.update(chunk);
    if (hash.digest("hex") !== oid) return true;
  }
  return false;
}

/** Ask `largeFilesChanged` first. The real files become this run's spare copies. */
export async function putPointersBack(run: CollectRun, dir: string): Promise<void> {
  rmSync(join(dir, COMPLETE), { force: true });
  const replaced = replacedIn(dir);
  if (replaced.length === 0) return;
  for (const large of replaced) {
    const file = fileAt(dir, large.path);
    if (sizeOf(file) === large.size) await rename(file, spareOf(run, large));
  }
  const input = asInput(replaced);
  await run.git(dir, ["update-index", "--no-skip-worktree", "--stdin"], { input });
  await run.git(dir, ["checkout-index", "--force", "--index", "--stdin"], { input });
  rmSync(join(dir, REPLACED));
}
