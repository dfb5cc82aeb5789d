import { readFileSync } from "node:fs";

const UNITS = { kB: 1e3, MB: 1e6, GB: 1e9, MiB: 2 ** 20 };

/** The rows of docs/operators/limits.md. A trial takes its numbers from there, so it fails where the table is not true. */
export const ROWS = readFileSync(new URL("../../docs/operators/limits.md", import.meta.url), "utf8")
  .split("\n")
  .filter((line) => line.startsWith("| ") && !line.startsWith("| what |"))
  .map((line) => {
    const [, what, limit] = line.split("|").map((cell) => cell.trim());
    const found = [...limit.matchAll(/(\d[\d,]*)(?: (kB|MB|GB|MiB))?/g)];
    return { what, limit, numbers: found.map(([, digits, unit]) => digits.replaceAll(",", "") * (UNITS[unit] ?? 1)) };
  });
