/**
 * Reads as much of a file or a patch as a page shows. The limits bound the time for which one page can block the
 * portal.
 */
import type { Readable } from "node:stream";
import { readBeginning } from "@coursegit/repos/content/beginning";
import { visibleLines } from "../../frame/pages/visible.ts";

export const EXCERPT = { bytes: 300_000, lines: 5000, lineLength: 10_000 };

export interface Excerpt {
  /** With hidden characters spelt out. */
  lines: string[];
  /** The same part of the file, with nothing spelt out or shortened. */
  text: string;
  whole: boolean;
  binary: boolean;
}

function decode(bytes: Buffer): string {
  // Windows' PowerShell writes this for "echo > README.md".
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes.toString("utf16le", 2);
  // Notepad offers the other byte order too.
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder("utf-16be").decode(bytes);
  return bytes.toString().replace(/^\ufeff/, "");
}

export async function readExcerpt(stream: Readable): Promise<Excerpt> {
  const beginning = await readBeginning(stream, EXCERPT.bytes);
  const text = decode(beginning.bytes);
  const all = text === "" ? [] : text.replace(/\r?\n$/, "").split(/\r?\n/, EXCERPT.lines + 1);
  const lines: string[] = [];
  let [room, whole] = [EXCERPT.bytes, beginning.whole];
  for (const line of all.slice(0, EXCERPT.lines)) {
    if (room <= 0) break;
    const long = line.length > EXCERPT.lineLength;
    const shown = visibleLines(long ? `${line.slice(0, EXCERPT.lineLength)}…` : line);
    lines.push(shown);
    room -= shown.length;
    whole &&= !long;
  }
  return { lines, text, whole: whole && lines.length === all.length, binary: text.slice(0, 8000).includes("\0") };
}
