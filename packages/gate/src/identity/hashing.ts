/** The queues in which every use of argon2 by a request waits. Never wait in one inside a transaction. */
import { fairQueue } from "@coursegit/core/fair-queue";

/** One hash at a time, so that a flood takes one core and one hash's memory at most. Sign-ins queue by address. */
export const hashing = fairQueue({ concurrency: 1, maxPerKey: 500, max: 2000 });
