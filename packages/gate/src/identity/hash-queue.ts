/** The queue in which every use of argon2 by a request waits. A transaction must not wait in it: it would hold its locks. */
import { fairQueue } from "@coursegit/core/fair-queue";
import { refuse } from "@coursegit/core/refusal";

export const PASSWORDS_BUSY = refuse(
  "throttled",
  "Too many passwords are waiting to be checked.",
  "Try again in a minute, or use a token or an SSH key.",
);

/** One hash at a time, so that a flood takes one core and one hash's memory at most. Sign-ins queue by address. */
export const hashQueue = fairQueue({ maxRunning: 1, maxWaiting: 2000, maxWaitingPerKey: 500, busy: PASSWORDS_BUSY });
