/**
 * Works out which approved updates of one ref git has made. Git moves a ref only from the commit that the push named,
 * so the updates that it made form a chain from where the record ends to where the ref stands.
 */
import { groupBy } from "@coursegit/core/group-by";
import type { PushIntent } from "./push-record.queries.ts";

type Move = Pick<PushIntent, "beforeCommit" | "afterCommit" | "pushedAt">;

interface RefState<M extends Move> {
  /** The ref's open intents. */
  open: M[];
  /** Where the record leaves the ref, if it has the ref at all. */
  recorded: string | undefined;
  actual: string;
  /** The one of `open` that git says it has made. */
  reported: M | undefined;
}

/**
 * The updates that git made, oldest first. If several intents could explain one step, the one that arrived last is
 * taken, so that no push is recorded with too early a time.
 */
export function movesMade<M extends Move>({ open, recorded, actual, reported }: RefState<M>): M[] {
  const others = open.filter((move) => move !== reported).sort((a, b) => +b.pushedAt - +a.pushedAt);
  if (reported) {
    const later = shortestChain(others, reported.afterCommit, actual);
    if (later) {
      const unused = others.filter((move) => !later.includes(move));
      const earlier = shortestChain(unused, recorded ?? reported.beforeCommit, reported.beforeCommit);
      return [...(earlier ?? []), reported, ...later];
    }
  }
  const chain = recorded === undefined ? null : shortestChain(others, recorded, actual);
  // Without a chain, this is the ref's first push, or the ref was moved on the server before it.
  return chain ?? others.filter((move) => move.afterCommit === actual).slice(0, 1);
}

/**
 * Null if `moves` do not lead from one commit to the other. Among chains of equal length, it prefers moves that come
 * earlier in `moves`.
 */
function shortestChain<M extends Move>(moves: M[], from: string, to: string): M[] | null {
  const leaving = groupBy(moves, (move) => move.beforeCommit);
  const chains = new Map<string, M[]>([[from, []]]);
  // A map's iterator also visits what is added meanwhile, so this is a breadth-first search.
  for (const [commit, chain] of chains) {
    if (commit === to) return chain;
    for (const move of leaving.get(commit) ?? []) {
      if (!chains.has(move.afterCommit)) chains.set(move.afterCommit, [...chain, move]);
    }
  }
  return null;
}
