/** Names the caller that a quota or a queue counts a request against. */
import { AsyncLocalStorage } from "node:async_hooks";
import type { Principal } from "./facts.ts";

/**
 * A sealed credential (see seal.ts) gets a key of its own for each set of courses. An instructor may hold one, and must
 * not be able to use up the user's own quota with it. Callers who have not signed in are told apart by their address.
 */
export function callerKey({ principal, address = "" }: { principal: Principal; address?: string }): string {
  if (principal.kind !== "user") return principal.kind === "admin" ? "admin" : `address:${address}`;
  const courseIds = principal.seal?.map(({ courseId }) => courseId).toSorted((a, b) => a - b);
  return `user:${principal.id}${courseIds ? ` sealed:${courseIds.join()}` : ""}`;
}

const current = new AsyncLocalStorage<string | null>();

/**
 * Runs `work` so that the queues and transactions that it enters count against `key`. Null is the server's own work.
 * The gate must not call this: on Node 20, the first call slows every later promise of the process.
 */
export const onBehalfOf = <T>(key: string | null, work: () => T): T => current.run(key, work);

export const currentCallerKey = (): string | null => current.getStore() ?? null;
