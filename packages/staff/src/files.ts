/** Reads the files that people name, or stdin where they name none. */
import { createReadStream } from "node:fs";
import { UsageError } from "@coursegit/core/command-failure";
import { formatBytes } from "@coursegit/core/text";

const MAX_TEXT_BYTES = 2_000_000;
const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "you may not read it",
  EBUSY: "another program has it open",
};

export async function readBytes(file: string | undefined, limit: number): Promise<Buffer> {
  if (file === undefined && process.stdin.isTTY) throw new UsageError("Name a file, or send it on stdin.");
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of file === undefined ? process.stdin : createReadStream(file)) {
      size += chunk.length;
      if (size > limit) throw new Error(`it is over ${formatBytes(limit)}`);
      chunks.push(chunk);
    }
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new UsageError(`Cannot read ${file ?? "stdin"}: ${CAUSES[code] ?? message}.`);
  }
  return Buffer.concat(chunks);
}

/** Decodes UTF-8, or the UTF-16 that PowerShell's `>` writes, and drops the byte-order mark. */
export function decodeText(bytes: Buffer): string {
  const [first, second] = bytes;
  if (first === 0xff || second === 0) return new TextDecoder("utf-16le").decode(bytes);
  return new TextDecoder(first === 0xfe || first === 0 ? "utf-16be" : "utf-8").decode(bytes);
}

export async function readText(file?: string): Promise<string> {
  return decodeText(await readBytes(file, MAX_TEXT_BYTES));
}
