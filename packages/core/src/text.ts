/** Formats text for terminals, logs and messages. */

const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu;

/** One line that is safe on a terminal and in a log, whoever wrote it. */
export function printable(text: string, maxLength = 500): string {
  const line = text.length > maxLength ? `${text.slice(0, maxLength - 3)}...` : text;
  return line.replace(UNPRINTABLE, "?");
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function formatBytes(bytes: number): string {
  const [unit, size] = bytes >= 1e9 ? ["GB", 1e9] : bytes >= 1e6 ? ["MB", 1e6] : ["kB", 1e3];
  return bytes < 1e3 ? plural(bytes, "byte") : `${Number((bytes / size).toFixed(1))} ${unit}`;
}

export function shortCommit(commit: string): string {
  return commit.slice(0, 7);
}

/** Lines with their columns aligned. */
export function columns(rows: string[][]): string[] {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const widths = (rows[0] ?? []).map((_, column) => width(column));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}
