/**
 * An .xlsx file is a zip of XML files, which are called parts. This reads them as streams, so that memory does not grow
 * with their unpacked size.
 */
import { setImmediate as nextTurn } from "node:timers/promises";
import { Refused, throwRefusal } from "@coursegit/core/refusal";
import { formatBytes } from "@coursegit/core/text";
import sax from "sax";
import { type Entry, fromBufferPromise } from "yauzl";

const MAX_UNPACKED_BYTES = 100_000_000;
/** For the parts that are kept in memory, such as the table of strings. */
const MAX_KEPT_BYTES = 16_000_000;
const MAX_PARTS = 1000;
const MAX_MATCH = 200;
const MAX_DEPTH = 50;
/** XML without a tag for this long is no spreadsheet, where a cell holds 32,767 characters at most. */
const MAX_RUN = 200_000;

/** Tags are named without their namespace prefix. */
export interface XmlListener {
  open?(tag: string, attributes: Record<string, string | undefined>): void;
  text?(text: string): void;
  close?(tag: string): void;
}

export interface WorkbookParts {
  names: string[];
  /** Pauses after each chunk. A missing part is empty. */
  stream(name: string, listener: XmlListener): AsyncGenerator<void>;
  read(name: string, listener: XmlListener): Promise<void>;
  /** Many times quicker than parsing. The pattern is global, and a match is at most `MAX_MATCH` long. */
  search(name: string, pattern: RegExp): AsyncGenerator<RegExpExecArray>;
}

/** The column of a cell reference like `C7`, counted from 0. */
export const columnOf = (reference: string): number =>
  [...reference.replace(/\d+$/, "")].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;

export function damaged(error?: unknown): never {
  if (error instanceof Refused) throw error;
  throwRefusal("invalid", "The workbook is damaged, or was cut short.", "Save it again, and send its bytes unchanged.");
}

export function tooLarge(what: string): never {
  throwRefusal("too-large", `The workbook ${what}.`, "Save the sheet with the roster as CSV, and send that.");
}

export async function openParts(bytes: Buffer): Promise<WorkbookParts> {
  const zip = await fromBufferPromise(bytes).catch(damaged);
  if (zip.entryCount > MAX_PARTS) tooLarge(`has over ${MAX_PARTS} parts`);
  const entries = new Map<string, Entry>();
  try {
    for await (const entry of zip.eachEntry()) entries.set(entry.fileName, entry);
  } catch (error) {
    damaged(error);
  }
  let unpacked = 0;
  const searched = new Set<string>();

  /** `isAgain` is for the second reading of a part, which does not count towards the limit. */
  async function* chunksOf(name: string, isAgain: boolean): AsyncGenerator<string> {
    const entry = entries.get(name);
    if (!entry) return;
    // yauzl stops a part that unpacks to more than it declares.
    if (!isAgain) unpacked += entry.uncompressedSize;
    if (unpacked > MAX_UNPACKED_BYTES) tooLarge(`unpacks to over ${formatBytes(MAX_UNPACKED_BYTES)}`);
    const decoder = new TextDecoder();
    try {
      for await (const chunk of await zip.openReadStreamPromise(entry)) {
        yield decoder.decode(chunk, { stream: true });
        await nextTurn();
      }
    } catch (error) {
      damaged(error);
    }
  }

  async function* search(name: string, pattern: RegExp): AsyncGenerator<RegExpExecArray> {
    let rest = "";
    for await (const chunk of chunksOf(name, false)) {
      const text = rest + chunk;
      let end = 0;
      for (const match of text.matchAll(pattern)) {
        end = match.index + match[0].length;
        yield match;
      }
      rest = text.slice(Math.max(end, text.length - MAX_MATCH));
    }
    searched.add(name);
  }

  async function* stream(name: string, listener: XmlListener): AsyncGenerator<void> {
    const parser = xmlParser(listener);
    try {
      for await (const chunk of chunksOf(name, searched.delete(name))) {
        parser.write(chunk);
        if (parser.position - (parser.startTagPosition ?? 0) > MAX_RUN) damaged();
        yield;
      }
      parser.close();
    } catch (error) {
      damaged(error);
    }
  }

  async function read(name: string, listener: XmlListener): Promise<void> {
    const size = entries.get(name)?.uncompressedSize ?? 0;
    if (size > MAX_KEPT_BYTES) tooLarge(`has over ${formatBytes(MAX_KEPT_BYTES)} of text or styles`);
    for await (const _ of stream(name, listener));
  }
  return { names: [...entries.keys()], stream, read, search };
}

function xmlParser({ open, text = () => {}, close }: XmlListener): sax.SAXParser {
  const parser = sax.parser(true);
  const local = (name: string): string => name.slice(name.indexOf(":") + 1);
  let depth = 0;
  parser.onopentag = ({ name, attributes }) => {
    if (++depth > MAX_DEPTH) damaged();
    open?.(local(name), attributes as Record<string, string>);
  };
  parser.onclosetag = (name) => {
    depth--;
    close?.(local(name));
  };
  parser.ontext = text;
  parser.oncdata = text;
  parser.ondoctype = damaged;
  parser.onerror = damaged;
  return parser;
}
