/**
 * The cells of an .xlsx file, as text. The ready-made readers hold a whole sheet in memory, or drop the number
 * format that gives a login its leading zeros.
 */
import { posix } from "node:path";
import { throwRefusal } from "@coursegit/core/refusal";
import { MAX_COLUMNS, type SheetRow } from "../reading/roster.ts";
import { withMergedCells } from "./merged-cells.ts";
import { columnOf, damaged, openParts, type WorkbookParts, type XmlListener } from "./xml-parts.ts";

interface Sheet {
  name: string;
  rows: AsyncGenerator<SheetRow>;
}

const MAX_CELL = 1000;

/** The workbook's sheets, without the hidden ones. */
export async function readSheets(bytes: Buffer): Promise<Sheet[]> {
  const parts = await openParts(bytes);
  const book = parts.names.find((name) => /^xl\/workbook\d*\.xml$/.test(name)) ?? refuseOtherZip(parts.names);
  const links = await elements(parts, `xl/_rels/${posix.basename(book)}.rels`, "Relationship");
  const pathOf = (link?: { Target?: string }) => posix.resolve("/xl", link?.Target ?? "").slice(1);
  const ofType = (type: string) => pathOf(links.find(({ Type }) => Type?.endsWith(`/${type}`)));
  const strings = await sharedStrings(parts, ofType("sharedStrings"));
  const widths = await paddedWidths(parts, ofType("styles"));
  const paths = new Map(links.map((link) => [link.Id, pathOf(link)]));
  const sheets = (await elements(parts, book, "sheet")).filter(({ state = "visible" }) => state === "visible");
  return sheets.map((sheet) => {
    const id = Object.entries(sheet).find(([name]) => name.endsWith(":id"))?.[1];
    const part = paths.get(id) ?? "";
    return { name: sheet.name ?? "", rows: withMergedCells(parts, part, rowsOf(parts, part, strings, widths)) };
  });
}

function refuseOtherZip(names: string[]): never {
  const kinds: [RegExp, string][] = [
    [/^content\.xml$/, "an OpenDocument file (.ods)"],
    [/\.iwa$|Index\.zip$/, "an Apple Numbers document"],
    [/^xl\/workbook\.bin$/, "a binary Excel workbook (.xlsb)"],
    [/^word\//, "a Word document"],
  ];
  const kind = kinds.find(([pattern]) => names.some((name) => pattern.test(name)))?.[1] ?? "a zip archive";
  refuseFormat(kind);
}

export function refuseFormat(kind: string): never {
  throwRefusal(
    "invalid",
    `The file is ${kind}, which cannot be read.`,
    'Save the roster as .xlsx or "CSV UTF-8", and send that.',
  );
}

async function elements(parts: WorkbookParts, part: string, wanted: string) {
  const found: Record<string, string | undefined>[] = [];
  await parts.read(part, { open: (tag, attributes) => tag === wanted && found.push(attributes) > 5000 && damaged() });
  return found;
}

/** Gathers the text of each `item`, without the reading aids (`rPh`) that Japanese Excel keeps beside a name. */
function textOf(item: string, take: (text: string) => void): Required<XmlListener> {
  let [text, inValue, inReading] = ["", false, false];
  const unescaped = () =>
    text.replace(/_x([0-9A-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
  return {
    open(tag) {
      if (tag === item) text = "";
      inReading ||= tag === "rPh";
      inValue = !inReading && (tag === "t" || tag === "v");
    },
    text(more) {
      if (inValue) text = (text + more).slice(0, MAX_CELL);
    },
    close(tag) {
      inValue = false;
      inReading &&= tag !== "rPh";
      if (tag === item) take(unescaped());
    },
  };
}

async function sharedStrings(parts: WorkbookParts, part: string): Promise<string[]> {
  const strings: string[] = [];
  await parts.read(
    part,
    textOf("si", (text) => strings.push(text)),
  );
  return strings;
}

/** For each cell style, how many digits a format like 00000 shows. */
async function paddedWidths(parts: WorkbookParts, part: string): Promise<number[]> {
  const formats = new Map<string | undefined, number>();
  const widths: number[] = [];
  let ofCells = false;
  await parts.read(part, {
    open(tag, { numFmtId, formatCode = "" }) {
      if (tag === "numFmt" && /^0{1,64}$/.test(formatCode)) formats.set(numFmtId, formatCode.length);
      if (tag === "xf" && ofCells) widths.push(formats.get(numFmtId) ?? 0);
      ofCells ||= tag === "cellXfs";
    },
  });
  return widths;
}

async function* rowsOf(
  parts: WorkbookParts,
  part: string,
  strings: string[],
  widths: number[],
): AsyncGenerator<SheetRow> {
  const ready: SheetRow[] = [];
  let row: SheetRow = { line: 0, cells: [] };
  let [column, type, width] = [-1, "n", 0];
  const value = textOf("c", (text) => {
    if (text === "" || type === "e" || column >= MAX_COLUMNS) return;
    while (row.cells.length < column) row.cells.push("");
    if (type === "s") row.cells[column] = strings[Number(text)] ?? damaged();
    else row.cells[column] = type === "n" ? shownNumber(text, width) : text;
  });
  const chunks = parts.stream(part, {
    text: value.text,
    open(tag, attributes) {
      const { r, t = "n", s } = attributes;
      if (tag === "row") [row, column] = [{ line: Number(r) || row.line + 1, cells: [] }, -1];
      if (tag === "c") [column, type, width] = [r ? columnOf(r) : column + 1, t, widths[Number(s ?? 0)] ?? 0];
      value.open(tag, attributes);
    },
    close(tag) {
      value.close(tag);
      if (tag === "row" && row.cells.some((cell) => cell.trim() !== "")) ready.push(row);
    },
  });
  for await (const _ of chunks) yield* ready.splice(0);
}

/**
 * A number as the sheet shows it, with leading zeros. Excel keeps only 15 digits, so a longer number is already
 * damaged. It is given like 1.2e+17, which `isRounded` recognizes.
 */
function shownNumber(text: string, width: number): string {
  const number = Number(text);
  if (!Number.isInteger(number)) return text;
  return number < 1e15 ? String(number).padStart(width, "0") : number.toExponential();
}
