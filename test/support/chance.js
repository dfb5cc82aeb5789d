import { createHash } from "node:crypto";

/** Gives `below(n)`, a whole number under n. Each actor has a series of its own, so that timing changes no choice. */
export function chance(seed, actor) {
  let drawn = 0;
  return (limit) => createHash("sha256").update(`${seed} ${actor} ${drawn++}`).digest().readUInt32BE() % limit;
}
