/**
 * A pass tells git's hooks who was admitted to push, and to which repository. It travels from the gate to the hooks in
 * the environment variable CG_PASS, which the client cannot set.
 */

import type { Moved } from "./aliases.ts";
import { type Credential, TRANSPORTS } from "./facts.ts";
import { isRepoId } from "./names.ts";
import type { RequestOrigin } from "./request-origin.ts";

/** A pass grants nothing by itself: the pre-receive hook looks the credential up and asks `decide` again. */
export interface PushPass extends RequestOrigin {
  credential: Credential;
  repoId: string;
  /** When the request was let through, in milliseconds since 1970. None of its data had been read by then. */
  admittedAt: number;
  /** Set if the client used an alias, and only the receipt can tell it so. */
  moved?: Moved;
}

export function formatPass(pass: PushPass): string {
  return Buffer.from(JSON.stringify(pass)).toString("base64url");
}

export function parsePass(text: string): PushPass | null {
  try {
    const pass: PushPass = JSON.parse(Buffer.from(text, "base64url").toString());
    const { requestId, address, transport, repoId, credential, admittedAt } = pass;
    const texts = [requestId, address, repoId, credential.kind].every((value) => typeof value === "string");
    const names = /^[0-9a-f]{32}$/.test(requestId) && isRepoId(repoId) && TRANSPORTS.includes(transport);
    return texts && names && Number.isFinite(admittedAt) ? pass : null;
  } catch {
    return null;
  }
}

/**
 * When a push's data had fully arrived, which is the time that counts for a deadline. `noted` is when nginx or the
 * launcher had all of it, in seconds since 1970. If that is before the admission or in the future, `now` is used. Time
 * that the request spent waiting before then is not given back: the client could have made its commits meanwhile.
 */
export function arrivalTime({ admittedAt }: PushPass, noted: string, now: Date): Date {
  const time = Math.round(Number(noted) * 1000);
  return time >= admittedAt && time <= now.getTime() ? new Date(time) : now;
}
