/** Whom a quota or a queue counts a request against. */
import { AsyncLocalStorage } from "node:async_hooks";
import type { Principal } from "./facts.ts";

/**
 * An instructor may hold a sealed credential of a user, so it counts apart from the user's own and from those of other
 * courses. Callers who have not signed in are told apart by their address.
 */
export function callerKey({ principal, address = "" }: { principal: Principal; address?: string }): string {
  if (principal.kind !== "user") return principal.kind === "admin" ? "admin" : `address:${address}`;
  const courseIds = principal.seal?.map(({ courseId }) => courseId).toSorted((a, b) => a - b);
  return `user:${principal.id}${courseIds ? ` sealed:${courseIds.join()}` : ""}`;
}

const current = new AsyncLocalStorage<string | null>();

/** The gates and transactions that `work` enters count against this key. Null is the server's own work. */
export const onBehalfOf = <T>(key: string | null, work: () => T): T => current.run(key, work);

export const currentCallerKey = (): string | null => current.getStore() ?? null;
