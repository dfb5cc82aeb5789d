/** Hashes a password that is being set. Never call this inside a transaction, since it waits in a queue. */
import { callerKey } from "@coursegit/core/caller-key";
import { fairQueue } from "@coursegit/core/fair-queue";
import { refuse } from "@coursegit/core/refusal";
import { hashPassword } from "@coursegit/gate/identity/argon2";
import type { Caller } from "@coursegit/gate/identity/caller";
import { hashQueue } from "@coursegit/gate/identity/hash-queue";

const BUSY = refuse("throttled", "Too many new passwords are waiting to be saved.", "Try again in a minute.");

/** Each of these sends one new password at a time on to `hashQueue`, where it takes turns with the sign-ins. */
const fromUsers = fairQueue({ maxRunning: 1, maxWaiting: 2000, maxWaitingPerKey: 10, busy: BUSY });
const fromAdmin = fairQueue({ maxRunning: 1, maxWaiting: 2000, maxWaitingPerKey: 2000, busy: BUSY });

/** `like` is an existing hash whose salt and cost are to be used again. */
export async function hashNewPassword(caller: Caller, password: string, like?: string): Promise<string> {
  const { kind } = caller.principal;
  const queue = kind === "admin" ? fromAdmin : fromUsers;
  return queue.run(callerKey(caller), () => hashQueue.run(kind, () => hashPassword(password, like), BUSY));
}
