/** Carries an admitted push from the gate to git's hooks, in an environment variable that the client cannot set. */
import { type Credential, TRANSPORTS, type Transport } from "./facts.ts";
import { isRepoId } from "./names.ts";

/** Where a request came from. */
export interface Origin {
  /** Random, 32 hex digits. A push is known by it. */
  requestId: string;
  transport: Transport;
  address: string;
}

/** It grants nothing: the hook checks the credential and decides again. */
export interface Pass extends Origin {
  credential: Credential;
  repoId: string;
  /** When the request reached the gate, and when it was let through, in milliseconds since 1970. */
  askedAt: number;
  admittedAt: number;
}

export function formatPass(pass: Pass): string {
  return Buffer.from(JSON.stringify(pass)).toString("base64url");
}

export function parsePass(text: string): Pass | null {
  try {
    const pass: Pass = JSON.parse(Buffer.from(text, "base64url").toString());
    const { requestId, address, transport, repoId, credential, askedAt, admittedAt } = pass;
    const texts = [requestId, address, repoId, credential.kind].every((value) => typeof value === "string");
    const times = [askedAt, admittedAt].every(Number.isFinite) && askedAt <= admittedAt;
    const names = /^[0-9a-f]{32}$/.test(requestId) && isRepoId(repoId) && TRANSPORTS.includes(transport);
    return texts && times && names ? pass : null;
  } catch {
    return null;
  }
}

/**
 * When a push's data had fully arrived, given the time that nginx or the launcher noted.
 * No data is read before the gate has answered. A push that was complete straight after that
 * had been waiting for us, and gets the wait back. One that came later gains nothing by its early start.
 */
export function arrivalTime({ askedAt, admittedAt }: Pick<Pass, "askedAt" | "admittedAt">, noted: number): Date {
  const waitedForUs = noted - admittedAt < 1000;
  return new Date(waitedForUs ? Math.max(askedAt, noted - (admittedAt - askedAt)) : noted);
}
