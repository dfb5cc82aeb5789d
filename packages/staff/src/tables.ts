/** Shows what the API answered: as tables for people, as JSON for scripts. */
import { formatBytes, printable, shortCommit } from "@coursegit/core/text";
import { formatTime } from "@coursegit/core/time";
import stringWidth from "string-width";

export type Row = Record<string, unknown>;

const TIME = /(^at|At|Until)$/;
const COMMIT = /^(commit|sourceCommit|before|after)$/;

function columnsOf(shows: string): { heading: string; path: string[] }[] {
  return shows.split(" ").map((column) => {
    const [name = "", path = name] = column.split("=");
    const heading = name.replace(/At$/, "").replace(/[A-Z]/g, " $&").toLowerCase();
    return { heading, path: path.split(".") };
  });
}

function cell(row: Row, path: string[], zone: string, inList: boolean): string {
  const value = path.reduce<unknown>((within, key) => (within as Row | null)?.[key], row);
  const key = path.at(-1) as string;
  if (value === null || value === undefined) return "-";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (TIME.test(key)) return formatTime(new Date(String(value)), String(row.timezone ?? zone));
  if (key.endsWith("Bytes")) return formatBytes(Number(value));
  if (inList && COMMIT.test(key)) return shortCommit(String(value));
  return printable(Array.isArray(value) ? value.join(", ") : String(value), inList ? 500 : 3000) || "-";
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

export function timesIn(shows: string): boolean {
  return columnsOf(shows).some(({ path }) => TIME.test(path.at(-1) as string));
}

/** A line for each field that the reply has. */
export function recordLines(row: Row, shows: string, zone: string): string[] {
  const present = columnsOf(shows).filter(({ path }) => (path[0] as string) in row);
  return align(present.map(({ heading, path }) => [heading, cell(row, path, zone, false)]));
}

/** Makes the function that turns each page of a list into lines. */
export function table(shows: string, zone: string): (rows: Row[]) => string[] {
  const columns = columnsOf(shows);
  const widths: number[] = [];
  return (rows) => {
    const headings =
      widths.length === 0 && rows.length > 0 ? [columns.map(({ heading }) => heading.toUpperCase())] : [];
    return align([...headings, ...rows.map((row) => columns.map(({ path }) => cell(row, path, zone, true)))], widths);
  };
}

/** Also escapes what JSON allows and a terminal would obey. */
export function toJson(value: unknown, indent = 0): string {
  return JSON.stringify(value, null, indent).replace(/[^\n -~]/g, (character) =>
    printable(character) === character ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
