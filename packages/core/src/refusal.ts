/** A refusal is the answer to a request that is not carried out. It says why, and what the caller can do next. */

/** The kinds of refusal, each with its HTTP status. */
export const STATUS = {
  invalid: 400,
  // Git erases a stored password on 401, so only missing or wrong credentials may use it.
  unauthenticated: 401,
  forbidden: 403,
  "not-found": 404,
  conflict: 409,
  "too-large": 413,
  throttled: 429,
  outage: 503,
} as const;

export type RefusalCode = keyof typeof STATUS;

export interface Refusal {
  kind: "refused";
  code: RefusalCode;
  /** What happened, for the caller. */
  why: string;
  /** What the caller can do next. */
  next: string;
  /** More lines for someone who pushed with git: commands that mend the push, each indented. */
  terminal?: string[];
  /** The rule behind it, for `explain` and the audit log. It can reveal what `why` must hide from the caller. */
  rule: string;
  /** Set when a push comes after its task has closed. */
  closed?: true;
  /** Set when a push changes a protected path. */
  protectedPath?: true;
  /** Set when a push has Git LFS pointers without their objects. */
  lacksLfsObjects?: true;
  /** Set when the caller used an old name of something that they may see. */
  moved?: { from: string; to: string };
}

/** Makes a refusal, to be returned. `throwRefusal` makes one and throws it. */
export function refuse(code: RefusalCode, why: string, next: string, rule = why): Refusal {
  return { kind: "refused", code, why, next, rule };
}

/** A refusal as an exception, for flows that stop at the first one. Any other exception is a fault. */
export class Refused extends Error {
  readonly refusal: Refusal;

  constructor(refusal: Refusal) {
    super(`${refusal.why} ${refusal.next}`);
    this.refusal = refusal;
  }
}

export function throwRefusal(code: RefusalCode, why: string, next: string): never {
  throw new Refused(refuse(code, why, next));
}

/** Throws `Refused` if the result is a refusal, and otherwise returns it. */
export function orThrow<T extends { kind: string }>(result: T | Refusal): T {
  if (result.kind === "refused") throw new Refused(result as Refusal);
  return result as T;
}

export const OUTAGE: Refusal = refuse(
  "outage",
  "The git server has a temporary outage. Your credentials are not the cause.",
  "Try again in a minute. If it goes on, tell your course staff.",
);

export const SIGN_IN: Refusal = refuse(
  "unauthenticated",
  "You need to sign in for this.",
  "Give your login or e-mail address, with your password or a token.",
);
