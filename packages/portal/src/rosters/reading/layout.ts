/** Finds the header row, and which column holds what. */
import { quoted } from "@coursegit/core/fields";
import { throwRefusal } from "@coursegit/core/refusal";
import { cleanCell } from "./cells.ts";
import type { ReadOptions, RosterField, SheetRow } from "./roster.ts";
import { fieldOf, fold, isVague } from "./vocabulary.ts";

export interface Layout {
  /** Line 0, without cells, if the file has no header. */
  header: SheetRow;
  columns: Partial<Record<RosterField, number>>;
}

const NO_HEADER: SheetRow = { line: 0, cells: [] };
const isNumber = (column: string): boolean => /^[1-9]\d{0,3}$/.test(column);
const mapping = ({ columns = {} }: ReadOptions) =>
  Object.entries(columns).filter((entry): entry is [RosterField, string] => entry[1] !== undefined);

export const fieldCount = (layout: Layout | null): number => Object.keys(layout?.columns ?? {}).length;

function indexOf(cells: string[], column: string): number {
  if (isNumber(column)) return Number(column) - 1;
  const exact = cells.indexOf(column);
  return exact >= 0 || fold(column) === "" ? exact : cells.findIndex((cell) => fold(cell) === fold(column));
}

/** The layout if this row were the header. Null if it lacks a named column, or gives no way to a login. */
function layoutAt({ line, cells: written }: SheetRow, options: ReadOptions): Layout | null {
  const cells = written.map(cleanCell);
  const columns: Layout["columns"] = {};
  for (const [field, column] of mapping(options).filter(([, column]) => column !== "none")) {
    columns[field] = indexOf(cells, column);
    if (columns[field] < 0) return null;
  }
  const taken = Object.values(columns);
  const settled = mapping(options).map(([field]) => field);
  if (settled.includes("name")) settled.push("firstName", "lastName");
  const known = cells.flatMap((cell, index) => {
    const heading = fieldOf(cell);
    return heading && !settled.includes(heading.field) ? [{ ...heading, index }] : [];
  });
  for (const { field, index } of known.sort((a, b) => a.rank - b.rank)) {
    if (field === "email" || (field === "number" && index === columns.login) || !taken.includes(index))
      columns[field] ??= index;
  }
  if (!settled.includes("login") && columns.email !== undefined && isVague(cells[columns.login ?? -1] ?? "")) {
    delete columns.login;
  }
  // In Canvas's list of groups, `user_id` is the student number.
  const sisId = cells.some((cell) => /^canvas.?user.?id$/i.test(cell)) ? indexOf(cells, "user_id") : -1;
  if (sisId >= 0 && sisId !== columns.login && !settled.includes("number")) columns.number ??= sisId;
  return (columns.login ?? columns.email) === undefined ? null : { header: { line, cells }, columns };
}

/** Finds the header among `rows`, which are the file's first rows that are not empty. */
export function findLayout(rows: SheetRow[], options: ReadOptions): Layout | null {
  const { headerLine } = options;
  if (headerLine !== undefined) {
    const header = headerLine === 0 ? NO_HEADER : rows.find(({ line }) => line === headerLine);
    return header ? layoutAt(header, options) : null;
  }
  const named = mapping(options).some(([, column]) => column !== "none" && !isNumber(column));
  let best: Layout | null = null;
  for (const row of rows.filter(({ cells }) => named || cells.some((cell) => fieldOf(cleanCell(cell))))) {
    const layout = layoutAt(row, options);
    // "E-mail: prof@uni.example" in a block of titles is no header.
    const isLabel = fieldCount(layout) === 1 && row.cells.some((cell) => /\w@\w/.test(cell));
    if (!isLabel && fieldCount(layout) > fieldCount(best)) best = layout;
  }
  if (best || named) return best;
  // There is no known header. A plain list of addresses is accepted even so, because a heading cannot pass for an
  // address. A list of logins needs `headerLine`, because an unknown heading would be enrolled as a login.
  const isAddress = (cell = "") => /^[^@,;\t|]+@[^@,;\t|]+$/.test(cell);
  const isList = rows.every(({ cells }) => cells.slice(1).every((cell) => cell.trim() === ""));
  const columns = { ...options.columns, email: options.columns?.email ?? (isList ? "1" : undefined) };
  const layout = layoutAt(NO_HEADER, { columns });
  const { login, email = -1 } = layout?.columns ?? {};
  return login === undefined && rows.some(({ cells }) => isAddress(cells[email])) ? layout : null;
}

/** Says why `findLayout` found none. */
export function refuseLayout(rows: SheetRow[], options: ReadOptions): never {
  const filled = ({ cells }: SheetRow) => cells.map(cleanCell).filter((cell) => cell !== "");
  const likeliest = rows.toSorted((a, b) => filled(b).length - filled(a).length)[0];
  const row = rows.find(({ line }) => line === options.headerLine) ?? likeliest;
  if (!row) throwRefusal("invalid", "The file is empty.", "Send the roster's bytes as the body of the request.");
  const seen = `Line ${row.line} has ${filled(row).slice(0, 12).map(quoted).join(", ")}.`;
  const missing = mapping(options).find(
    ([, column]) => column !== "none" && indexOf(row.cells.map(cleanCell), column) < 0,
  );
  if (missing) {
    const why = `The file has no column ${quoted(missing[1])}, which ${missing[0]}Column names. ${seen}`;
    throwRefusal("invalid", why, "Give its heading as it is written there, or its number from 1.");
  }
  const number = filled(row).find((cell) => fieldOf(cell)?.field === "number");
  const next = number
    ? `If student numbers are the logins, set loginColumn to ${quoted(number)}. Otherwise add a column of logins.`
    : "Set loginColumn or emailColumn to a heading, or to a column's number together with headerLine (0 for no header).";
  throwRefusal("invalid", `No header with a column of logins or e-mail addresses was found. ${seen}`, next);
}
