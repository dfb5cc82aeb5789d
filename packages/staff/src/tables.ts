/** Shows what the API answered: as tables for people, as JSON for scripts. */
import { formatBytes, printable, shortCommit } from "@coursegit/core/text";
import { formatTime } from "@coursegit/core/time";
import stringWidth from "string-width";

/** A field of `T`, or a field of one of its objects, like `effective.dueAt`. */
type FieldPath<T> = T extends object
  ? { [Name in keyof T & string]: Name | `${Name}.${InnerName<NonNullable<T[Name]>>}` }[keyof T & string]
  : never;
type InnerName<Value> = Value extends unknown[] | string | number | boolean ? never : keyof Value & string;

/** A field to show, as `field` or as `heading=field`. The end of its name says whether it is a time or a size. */
export type Column<T> = FieldPath<T> | `${string}=${FieldPath<T>}`;

const TIME = /(^at|At|Until)$/;
const COMMIT = /^(commit|sourceCommit|before|after)$/;

function parseColumns(columns: string[]): { heading: string; path: string[] }[] {
  return columns.map((column) => {
    const [name = "", path = name] = column.split("=");
    const heading = name.replace(/At$/, "").replace(/[A-Z]/g, " $&").toLowerCase();
    return { heading, path: path.split(".") };
  });
}

function cell(row: object, path: string[], zone: string, inList: boolean): string {
  const value = path.reduce<unknown>((within, key) => within && Reflect.get(within, key), row);
  const key = path.at(-1) as string;
  if (value === null || value === undefined) return "-";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (TIME.test(key)) return formatTime(new Date(String(value)), (row as { timezone?: string }).timezone ?? zone);
  if (key.endsWith("Bytes")) return formatBytes(Number(value));
  if (inList && COMMIT.test(key)) return shortCommit(String(value));
  const texts = [value].flat().map((one) => (typeof one === "object" ? JSON.stringify(one) : String(one)));
  return printable(texts.join(", "), inList ? 500 : 3000) || "-";
}

/** `widths` only grow, so that the later pages of a list line up with the earlier ones. */
function align(rows: string[][], widths: number[] = []): string[] {
  const measured = rows.map((row) => row.map((text) => ({ text, width: stringWidth(text) })));
  for (const row of measured) {
    for (const [column, { width }] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, width);
  }
  return measured.map((row) =>
    row
      .map(({ text, width }, column) => text + " ".repeat((widths[column] ?? 0) - width))
      .join("  ")
      .trimEnd(),
  );
}

export function hasTimes(columns: string[]): boolean {
  return parseColumns(columns).some(({ path }) => TIME.test(path.at(-1) as string));
}

/** A line for each field that the reply has. */
export function recordLines<T extends object>(row: T, columns: NoInfer<Column<T>>[], zone: string): string[] {
  const present = parseColumns(columns).filter(({ path }) => (path[0] as string) in row);
  return align(present.map(({ heading, path }) => [heading, cell(row, path, zone, false)]));
}

/** Makes the function that turns each page of a list into lines. */
export function table<T extends object>(columns: Column<T>[], zone: string): (rows: T[]) => string[] {
  const parsed = parseColumns(columns);
  const widths: number[] = [];
  return (rows) => {
    const headings = widths.length === 0 && rows.length > 0 ? [parsed.map(({ heading }) => heading.toUpperCase())] : [];
    return align([...headings, ...rows.map((row) => parsed.map(({ path }) => cell(row, path, zone, true)))], widths);
  };
}

/** The lines of a table that has one page and no times. */
export function tableLines<T extends object>(rows: T[], columns: NoInfer<Column<T>>[]): string[] {
  return table<T>(columns, "UTC")(rows);
}

/** Like JSON.stringify, but also escapes the control characters that JSON allows and a terminal would obey. */
export function toJson(value: unknown, indent = 0): string {
  return JSON.stringify(value, null, indent).replace(/[^\n -~]/g, (character) =>
    printable(character) === character ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
