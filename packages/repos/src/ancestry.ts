/**
 * Whether one commit is an ancestor of another. Most pushes bring a few loose commit objects, and reading those
 * directly saves starting git.
 */
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { inflateSync } from "node:zlib";
import { LRUCache } from "lru-cache";
import { type GitOptions, gitOrNull } from "./git.ts";

const MAX_STEPS = 30;
const MAX_COMMIT_BYTES = 16_384;

/**
 * Pairs for which the answer was yes. A commit's hash determines its history, so that holds for ever and in every
 * repository.
 */
const known = new LRUCache<string, true>({ max: 10_000 });

export async function isAncestor(
  dir: string,
  ancestor: string,
  commit: string,
  options: GitOptions & { quarantine?: string | null } = {},
): Promise<boolean> {
  const stores = [options.quarantine, join(dir, "objects")].filter((store) => typeof store === "string");
  const found =
    reaches(stores, commit, ancestor) ||
    (await gitOrNull(dir, ["merge-base", "--is-ancestor", ancestor, commit], options)) !== null;
  if (found) known.set(ancestor + commit, true);
  return found;
}

/** False only means that the loose commits do not show it. */
function reaches(stores: string[], commit: string, ancestor: string): boolean {
  const line = new Set([commit]);
  for (const next of line) {
    if (next === ancestor || known.has(ancestor + next)) return true;
    if (line.size < MAX_STEPS) for (const parent of looseParents(stores, next)) line.add(parent);
  }
  return false;
}

function looseParents(stores: string[], commit: string): string[] {
  for (const store of stores) {
    try {
      const path = join(store, commit.slice(0, 2), commit.slice(2));
      if ((statSync(path, { throwIfNoEntry: false })?.size ?? Number.POSITIVE_INFINITY) > MAX_COMMIT_BYTES) continue;
      const text = inflateSync(readFileSync(path), { maxOutputLength: MAX_COMMIT_BYTES }).toString("latin1");
      // As git does, this takes only the lines that follow the tree's.
      const [, parents = ""] = /^commit \d+\0tree [0-9a-f]{40}\n((?:parent [0-9a-f]{40}\n)*)/.exec(text) ?? [];
      return parents.match(/[0-9a-f]{40}/g) ?? [];
    } catch {
      // Packed just now, or too long. Git will know.
    }
  }
  return [];
}
