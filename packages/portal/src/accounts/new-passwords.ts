/** Hashes a password that is being set. Never call this inside a transaction, since it waits in a queue. */
import { callerKey } from "@coursegit/core/caller-key";
import { fairQueue } from "@coursegit/core/fair-queue";
import { fail } from "@coursegit/core/refusal";
import { hashPassword } from "@coursegit/gate/identity/argon2";
import type { Caller } from "@coursegit/gate/identity/caller";
import { hashing } from "@coursegit/gate/identity/hashing";

/** Each of these sends one new password at a time on to `hashing`, where it takes turns with the sign-ins. */
const fromUsers = fairQueue({ concurrency: 1, maxPerKey: 10, max: 2000 });
const fromAdmin = fairQueue({ concurrency: 1, maxPerKey: 2000, max: 2000 });

/** `like` is as in `hashPassword`. */
export async function hashNewPassword(caller: Caller, password: string, like?: string): Promise<string> {
  const { kind } = caller.principal;
  const queue = kind === "admin" ? fromAdmin : fromUsers;
  const hash = await queue(callerKey(caller), () => hashing(kind, () => hashPassword(password, like)));
  return hash ?? fail("throttled", "Too many new passwords are waiting to be saved.", "Try again in a minute.");
}
