/** Splits text into rows and cells. The separator may be a comma, a semicolon, a tab or a bar. */
import { setImmediate as nextTurn } from "node:timers/promises";
import { throwRefusal } from "@coursegit/core/refusal";
import { formatBytes } from "@coursegit/core/text";
import { parse } from "csv-parse";
import { fieldCount, findLayout } from "../reading/layout.ts";
import { HEADER_ROWS, MAX_COLUMNS, type ReadOptions, type SheetRow } from "../reading/roster.ts";

const SEPARATORS = [",", ";", "\t", "|"];
const DECLARATION = /^"?sep=(.)"?[,;\t]*(?=[\r\n])/i;
const CHUNK_BYTES = 16_384;
const MAX_ROW_BYTES = 200_000;
const MAX_LINES = 100_000;

export async function readDelimited(
  text: string,
  options: ReadOptions,
): Promise<{ separator: string; rows: AsyncGenerator<SheetRow> }> {
  const [declaration = "", declared] = DECLARATION.exec(text) ?? [];
  // Trim the end first: a spreadsheet may add a million empty rows, and DOS an end-of-file mark.
  let end = text.length;
  while (end > 0 && ",;\t\r\n \x1a".includes(text.charAt(end - 1))) end--;
  const bytes = Buffer.from(text.slice(declaration.length, end));
  const separator = declared ?? (await findSeparator(bytes, options));
  return { separator, rows: rowsOf(bytes, separator) };
}

/** The separator with which the most known columns are found. On a tie, the one that splits the most rows. */
async function findSeparator(bytes: Buffer, options: ReadOptions): Promise<string> {
  let best = { separator: ",", score: -1 };
  for (const separator of SEPARATORS) {
    const head: SheetRow[] = [];
    try {
      for await (const row of rowsOf(bytes, separator)) if (head.push(row) === HEADER_ROWS) break;
    } catch {
      // The rows before the fault are evidence enough. If this separator wins, the fault is met again.
    }
    const split = head.filter(({ cells }) => cells.length > 1).length;
    const score = fieldCount(findLayout(head, options)) * (HEADER_ROWS + 1) + split;
    if (score > best.score) best = { separator, score };
  }
  return best.separator;
}

/** Leaves out empty rows, and lets other requests run between chunks. */
async function* rowsOf(bytes: Buffer, delimiter: string): AsyncGenerator<SheetRow> {
  const records: string[][] = [];
  const parser = parse({
    delimiter,
    record_delimiter: ["\r\n", "\n", "\r"],
    relax_column_count: true,
    relax_quotes: true,
    ltrim: delimiter !== "\t",
    on_record: (cells: string[]) => void records.push(cells),
  }).on("error", () => {});
  let line = 1;
  let rowStart = 0;
  const strayQuote = (): never =>
    throwRefusal(
      "invalid",
      `Line ${line} has a quote that is not closed.`,
      'Close it, or write a quote in a value as "".',
    );

  for (let at = 0; at < bytes.length + CHUNK_BYTES; at += CHUNK_BYTES) {
    const fault = await new Promise((done) =>
      at < bytes.length ? parser.write(bytes.subarray(at, at + CHUNK_BYTES), done) : parser.end(done),
    );
    if (records.length > 0) rowStart = at;
    for (const cells of records.splice(0)) {
      const long = cells.filter((cell) => /[\r\n]/.test(cell));
      // A value of several lines that still starts with a quote was never closed properly, and has swallowed the rows
      // below it.
      if (long.some((cell) => cell.startsWith('"'))) strayQuote();
      if (cells.some((cell) => cell.trim() !== "")) yield { line, cells: cells.slice(0, MAX_COLUMNS) };
      line += 1 + (long.join().match(/\r\n?|\n/g)?.length ?? 0);
    }
    if (fault) strayQuote();
    if (at - rowStart > MAX_ROW_BYTES) {
      throwRefusal(
        "too-large",
        `The row at line ${line} is over ${formatBytes(MAX_ROW_BYTES)}.`,
        "Look for a stray quote.",
      );
    }
    if (line > MAX_LINES)
      throwRefusal("too-large", `The file has over ${MAX_LINES} lines.`, "Take out the empty ones.");
    await nextTurn();
  }
}
