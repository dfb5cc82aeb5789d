/**
 * Delegation: the admin hands a name prefix to a user, its delegate, who then manages the courses and plain
 * repositories under it.
 */
import type { Principal } from "./facts.ts";
import { parsePath } from "./names.ts";

/** The stored form of a prefix, or null if the text is not one. It is a path, which may end in a slash. */
export function parsePrefix(text: string): string | null {
  const stem = text.replace(/\/$/, "");
  const path = parsePath(stem);
  // `parsePath` drops a leading slash and `.git`. In a prefix that would change what is handed over.
  return path?.length === stem.length && text.length <= 255 ? path + text.slice(stem.length) : null;
}

/**
 * A name is under a prefix if it equals it, or starts with one of these. Each ends in `-` or `/`, so `cs` covers
 * `cs-graphics` and `cs/tools`, but not `css`. The prefix `people/ann` does not cover `people/ann-marie`.
 */
export function startsOf(prefix: string): string[] {
  if (/[-/]$/.test(prefix)) return [prefix];
  return prefix.includes("/") ? [`${prefix}/`] : [`${prefix}-`, `${prefix}/`];
}

/** `name` is a course's name, or a path outside any course. */
export function isUnder(name: string, prefix: string): boolean {
  return name === prefix || startsOf(prefix).some((start) => name.startsWith(start));
}

/** The prefixes that this credential can use. A sealed one has none, because an instructor may hold it. */
export function prefixesOf(principal: Principal): string[] {
  return principal.kind === "user" && !principal.seal ? (principal.prefixes ?? []) : [];
}

/** The caller's prefix that has all these names under it, if there is one. */
export function prefixOver(principal: Principal, ...names: string[]): string | undefined {
  return prefixesOf(principal).find((prefix) => names.every((name) => isUnder(name, prefix)));
}
