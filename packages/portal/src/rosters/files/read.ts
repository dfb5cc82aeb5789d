/**
 * Reads the people in a roster file, be it text or a workbook. It is imported on first use, so that its libraries take
 * no memory until then.
 */
import { setImmediate as nextTurn } from "node:timers/promises";
import { quoted } from "@coursegit/core/fields";
import { throwRefusal } from "@coursegit/core/refusal";
import { printable } from "@coursegit/core/text";
import type { FileDescription } from "../import.shapes.ts";
import { rosterCollector } from "../reading/collector.ts";
import { findLayout, type Layout, refuseLayout } from "../reading/layout.ts";
import { HEADER_ROWS, type ReadOptions, type Roster, type SheetRow } from "../reading/roster.ts";
import { decode } from "./decode.ts";
import { readDelimited } from "./delimited.ts";
import { readSheets, refuseFormat } from "./workbook.ts";

type RosterFile = Roster & { file: FileDescription };

const ROWS_AT_ONCE = 250;
const MAX_SHEETS = 20;
/** By their first bytes, in hex. */
const OTHER_FORMATS = {
  d0cf11e0: "an old binary Excel workbook (.xls), or one with a password",
  "25504446": "a PDF",
  "1f8b": "compressed with gzip",
};

export async function readRoster(bytes: Buffer, options: ReadOptions = {}): Promise<RosterFile> {
  const start = bytes.toString("hex", 0, 4);
  for (const [mark, kind] of Object.entries(OTHER_FORMATS)) if (start.startsWith(mark)) refuseFormat(kind);
  return ["504b0304", "504b0506"].includes(start) ? readWorkbook(bytes, options) : readText(bytes, options);
}

async function readText(bytes: Buffer, options: ReadOptions): Promise<RosterFile> {
  const { text, encoding, guessed } = decode(bytes, options.encoding);
  const start = text.slice(0, 1000).trimStart();
  if (/^<(\?xml|!doctype|html|table|meta)/i.test(start)) refuseFormat("a web page or XML");
  if (/^(\{|\[\s*\{)\s*"/.test(start)) refuseFormat("JSON");
  if (/^--\S+\r\ncontent-disposition:/i.test(start)) {
    throwRefusal(
      "invalid",
      "The body is a form, not a file.",
      "Send the file's bytes alone, as curl --data-binary @FILE does.",
    );
  }
  const { separator, rows } = await readDelimited(text, options);
  const head = await headOf(rows);
  const layout = findLayout(head, options) ?? refuseLayout(head, options);
  const roster = await collect(head, rows, layout, options);
  const example = guessed && roster.entries.find(({ name, group }) => /[^ -~]/.test(`${name}${group}`));
  if (guessed) {
    const check = example ? `If ${quoted(example.name ?? example.group ?? "")} is not right` : "If that is wrong";
    const message = `The file does not say its encoding, and was read as ${encoding}. ${check}, set encoding.`;
    roster.warnings.push({ line: example ? example.line : null, message });
  }
  return { ...roster, file: { format: "text", encoding, separator, sheet: null, ...describe(layout) } };
}

async function readWorkbook(bytes: Buffer, options: ReadOptions): Promise<RosterFile> {
  let found: RosterFile | undefined;
  let firstHead: SheetRow[] = [];
  for (const { name, rows } of (await readSheets(bytes)).slice(0, MAX_SHEETS)) {
    const head = await headOf(rows);
    const layout = findLayout(head, options);
    if (firstHead.length === 0) firstHead = head;
    if (layout && found) {
      const message = `The sheet ${quoted(name)} looks like a roster too, and was not imported.`;
      found.warnings.push({ line: null, message });
      found.partial = true;
    } else if (layout) {
      const file = { format: "xlsx", encoding: null, separator: null, sheet: printable(name, 100) } as const;
      found = { ...(await collect(head, rows, layout, options)), file: { ...file, ...describe(layout) } };
    }
    await rows.return(undefined);
  }
  return found ?? refuseLayout(firstHead, options);
}

async function headOf(rows: AsyncGenerator<SheetRow>): Promise<SheetRow[]> {
  const head: SheetRow[] = [];
  while (head.length < HEADER_ROWS) {
    const { done, value } = await rows.next();
    if (done) break;
    head.push(value);
  }
  return head;
}

async function collect(
  head: SheetRow[],
  rest: AsyncGenerator<SheetRow>,
  layout: Layout,
  options: ReadOptions,
): Promise<Roster> {
  const { add, finish } = rosterCollector(layout, options);
  head.forEach(add);
  let count = 0;
  for await (const row of rest) {
    add(row);
    if (++count % ROWS_AT_ONCE === 0) await nextTurn();
  }
  return finish();
}

function describe({ header, columns }: Layout): Pick<FileDescription, "headerLine" | "columns"> {
  const named = Object.entries(columns).map(([field, at]) => [field, printable(header.cells[at] || `${at + 1}`, 100)]);
  return { headerLine: header.line, columns: Object.fromEntries(named) };
}
