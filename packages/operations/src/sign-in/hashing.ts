/** The queues in which every use of argon2 by a request waits. Never wait in one inside a transaction. */
import { callerKey } from "@coursegit/core/caller-key";
import { fairQueue } from "@coursegit/core/fair-queue";
import { fail } from "@coursegit/core/refusal";
import type { Caller } from "../services.ts";
import { hashPassword } from "./argon2.ts";

/** One hash at a time, so that a flood takes one core and one hash's memory at most. Sign-ins queue by address. */
export const hashing = fairQueue({ concurrency: 1, maxPerKey: 500, max: 2000 });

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
