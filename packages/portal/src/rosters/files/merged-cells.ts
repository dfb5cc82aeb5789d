/**
 * Copies a merged cell's value into each row that it spans. A sheet stores it only in the first, though people see it
 * beside them all.
 */
import { MAX_ROSTER_ROWS, type SheetRow } from "../reading/roster.ts";
import { columnOf, tooLarge, type WorkbookParts } from "./xml-parts.ts";

/** A range like A2:A5, as its first column, first line and last line. */
const MERGED = /<(?:\w{1,20}:)?mergeCell\s{1,20}ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})["']/g;
const MAX_RANGES = 5 * MAX_ROSTER_ROWS;

/** The ranges stand after the rows, so the sheet is searched for them first. */
export async function* withMergedCells(
  parts: WorkbookParts,
  part: string,
  rows: AsyncGenerator<SheetRow>,
): AsyncGenerator<SheetRow> {
  const startingAt = new Map<number, { column: number; lastLine: number }[]>();
  let count = 0;
  for await (const [, letters = "", first, last] of parts.search(part, MERGED)) {
    if (first === last) continue;
    if (++count > MAX_RANGES) tooLarge(`has over ${MAX_RANGES} merged cells`);
    const ranges = startingAt.get(Number(first)) ?? [];
    ranges.push({ column: columnOf(letters), lastLine: Number(last) });
    startingAt.set(Number(first), ranges);
  }

  const open = new Map<number, { text: string; lastLine: number }>();
  for await (const row of rows) {
    for (const [column, { text, lastLine }] of open) {
      if (row.line > lastLine) open.delete(column);
      else {
        while (row.cells.length < column) row.cells.push("");
        row.cells[column] ||= text;
      }
    }
    for (const { column, lastLine } of startingAt.get(row.line) ?? []) {
      const text = row.cells[column];
      if (text) open.set(column, { text, lastLine });
    }
    startingAt.delete(row.line);
    yield row;
  }
}
