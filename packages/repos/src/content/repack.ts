/**
 * Writes a list of files as an archive, no faster than it is read. Git cannot put a large file into an archive: it
 * would load all that a filter gives it into memory.
 */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { PassThrough, type Readable, type Writable } from "node:stream";
import { finished, pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { type Header, pack } from "tar-stream";
import { ZipFile } from "yazl";
import { SYSTEM_PATH } from "../git.ts";
import type { ArchiveFormat } from "./archive.ts";

export interface ArchiveItem {
  header: Pick<Header, "name" | "type" | "mode" | "size" | "mtime"> & { linkname?: string };
  content: AsyncIterable<Buffer> | Buffer[];
}

/** Large files are mostly compressed already, so more effort would gain little. */
const LEVEL = 1;
const UNIX_TYPES: Record<string, number> = { file: 0o100000, directory: 0o040000, symlink: 0o120000 };

/** Ends `output` only if all went well. `signal` stops the work. */
export async function writeArchive(
  items: AsyncIterable<ArchiveItem>,
  format: ArchiveFormat,
  output: Writable,
  signal: AbortSignal,
): Promise<void> {
  if (format === "zip") return writeZip(items, output, signal);
  if (format === "tar") return writeTar(items, output, signal);
  if (format === "tar.gz") {
    const gzip = createGzip({ level: LEVEL });
    await Promise.all([writeTar(items, gzip, signal), pipeline(gzip, output, { signal })]);
    return;
  }
  const bzip2 = spawn("bzip2", { env: { PATH: SYSTEM_PATH }, cwd: "/", stdio: ["pipe", "pipe", "ignore"], signal });
  const [[status]] = await Promise.all([
    once(
      bzip2.on("error", () => {}),
      "close",
    ),
    writeTar(items, bzip2.stdin, signal),
    pipeline(bzip2.stdout, output, { signal, end: false }),
  ]);
  if (status !== 0) throw new Error(`bzip2 failed (${status ?? "killed"})`);
  output.end();
}

async function writeTar(items: AsyncIterable<ArchiveItem>, output: Writable, signal: AbortSignal): Promise<void> {
  const tar = pack();
  async function addAll(): Promise<void> {
    for await (const { header, content } of items) {
      const entry = tar.entry({ ...header, uname: "root", gname: "root" });
      // The library's streams work with Node's, though their types differ.
      await pipeline(content, entry as unknown as Writable, { signal });
    }
    tar.finalize();
  }
  await Promise.all([addAll(), pipeline(tar as unknown as Readable, output, { signal })]);
}

async function writeZip(items: AsyncIterable<ArchiveItem>, output: Writable, signal: AbortSignal): Promise<void> {
  const zip = new ZipFile();
  zip.on("error", (error) => output.destroy(error));
  async function addAll(): Promise<void> {
    for await (const { header, content } of items) {
      const { name, type, mtime, linkname = "" } = header;
      const options = { mtime, mode: (UNIX_TYPES[type] ?? 0) | header.mode };
      if (type === "directory") zip.addEmptyDirectory(name, options);
      else if (type === "symlink") zip.addBuffer(Buffer.from(linkname), name, { ...options, compress: false });
      else {
        const bytes = new PassThrough();
        zip.addReadStream(bytes, name, { ...options, size: header.size, compressionLevel: LEVEL });
        await Promise.all([pipeline(content, bytes, { signal }), finished(bytes)]);
      }
    }
    zip.end();
  }
  await Promise.all([addAll(), pipeline(zip.outputStream, output, { signal })]);
}
