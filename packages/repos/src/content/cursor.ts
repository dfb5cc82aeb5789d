/**
 * Pages through what git lists. A cursor holds the commits that the first page was read from, so a push between two
 * pages does not shift the list.
 */
import type { Page, PageRequest } from "@coursegit/core/paging";
import { throwRefusal } from "@coursegit/core/refusal";
import { resolveCommit } from "../git.ts";

interface Position<Commits extends string[] = string[]> {
  commits: Commits;
  skip: number;
  limit: number;
}

function badCursor(): never {
  throwRefusal("invalid", "This cursor is not from this list.", "Pass the value that the page before gave.");
}

/**
 * Where a page starts. `commits` are those that the request names. After the first page, the cursor's commits are used
 * instead.
 */
export async function positionOf<const Commits extends string[]>(
  dir: string,
  { cursor, limit }: PageRequest,
  commits: Commits,
): Promise<Position<Commits>> {
  if (cursor === undefined) return { commits, skip: 0, limit };
  const [skip, ...pinned] = cursor.split("-");
  if (!/^\d{1,9}(-[0-9a-f]{40})*$/.test(cursor) || pinned.length !== commits.length) badCursor();
  for (const commit of pinned) {
    if (!commits.includes(commit) && (await resolveCommit(dir, commit)) !== commit) badCursor();
  }
  return { commits: pinned as Commits, skip: Number(skip), limit };
}

export function nextCursor({ commits, skip, limit }: Position): string {
  return [skip + limit, ...commits].join("-");
}

/** Reads no further than the page needs. `skipped` items are missing from the start of `all` already. */
export async function takePage<Item>(all: AsyncIterable<Item>, position: Position, skipped = 0): Promise<Page<Item>> {
  const items: Item[] = [];
  let index = skipped;
  for await (const item of all) {
    if (items.length === position.limit) return { items, next: nextCursor(position) };
    if (index++ >= position.skip) items.push(item);
  }
  return { items, next: null };
}
