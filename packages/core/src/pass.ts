/** Carries an admitted push from the gate to git's hooks, in an environment variable that the client cannot set. */
import { type Credential, TRANSPORTS } from "./facts.ts";
import { isRepoId } from "./names.ts";
import type { RequestOrigin } from "./request-origin.ts";

/** It grants nothing: the hook checks the credential and decides again. */
export interface PushPass extends RequestOrigin {
  credential: Credential;
  repoId: string;
  /** When the request was let through, in milliseconds since 1970. None of its data had been read by then. */
  admittedAt: number;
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
 * When a push's data had fully arrived. `noted` is the time, in seconds since 1970, that nginx or the launcher took with
 * all of it in hand. No wait before that is taken off: the client could have made the data while it waited.
 */
export function arrivalTime({ admittedAt }: PushPass, noted: string, now: Date): Date {
  const time = Math.round(Number(noted) * 1000);
  return time >= admittedAt && time <= now.getTime() ? new Date(time) : now;
}
