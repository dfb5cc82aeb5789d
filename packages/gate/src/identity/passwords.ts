/** Verifies passwords, and throttles wrong ones. Tokens and keys never pass here, so they cannot be locked out. */
import { createHmac, randomBytes } from "node:crypto";
import { ANONYMOUS, type UserPrincipal } from "@coursegit/core/facts";
import { fairQueue } from "@coursegit/core/fair-queue";
import { type Refusal, Refused, refuse } from "@coursegit/core/refusal";
import type { RequestOrigin } from "@coursegit/core/request-origin";
import type { Seal } from "@coursegit/core/seal";
import { hashToken } from "@coursegit/core/secrets";
import { LRUCache } from "lru-cache";
import type { Services } from "../services.ts";
import { hashPassword, verifyPassword } from "./argon2.ts";
import { hashQueue, PASSWORDS_BUSY } from "./hash-queue.ts";
import { accountKey, countFailure, recentFailures } from "./password-failures.queries.ts";
import { findPasswordAccount, type PasswordAccount, passwordPrincipal } from "./principals.queries.ts";

export const THROTTLE = { minutes: 10, perAddress: 10, perAccount: 100 };
const BACKEND_TIMEOUT = 5000;

const WRONG = refuse("unauthenticated", "The login or password is wrong.", "Try again, or use a token or an SSH key.");
const EMPTY = refuse("unauthenticated", "The password is empty.", "Type your password, or a token.");
const THROTTLED = refuse(
  "throttled",
  "There were too many wrong passwords for this account.",
  `Wait ${THROTTLE.minutes} minutes, or use a token or an SSH key.`,
);

/** A right password. `seal` is null for the account's own. */
type Match = { seal: Seal | null };

/**
 * Passwords that were verified lately, so that git's many requests cost one argon2 hash. The key is `proof`, an HMAC of
 * the account, its stored hashes and the password. A new password changes the stored hash, so old entries stop
 * matching.
 */
const rightPasswords = new LRUCache<string, Match>({ max: 20_000, ttl: 3_600_000 });
/**
 * Wrong passwords that have been counted. Many clients retry one by themselves, and one typo must not lock the user
 * out.
 */
const countedGuesses = new LRUCache<string, true>({ max: 20_000, ttl: THROTTLE.minutes * 60_000 });
const proofKey = randomBytes(32);

const backendQueue = fairQueue({ maxRunning: 16, maxWaiting: 2000, maxWaitingPerKey: 500, busy: PASSWORDS_BUSY });

export const throttleWindowStart = (): Date => new Date(Date.now() - THROTTLE.minutes * 60_000);

export async function authenticateByPassword(
  services: Services,
  name: string,
  password: string,
  origin: RequestOrigin,
): Promise<UserPrincipal | Refusal> {
  // An empty password is not counted as a guess, and never reaches a backend: an LDAP server would take it for an
  // anonymous bind, which succeeds.
  if (password === "") return EMPTY;
  const { db, settings } = services;
  const account = await findPasswordAccount(db, name);
  // An unknown name is throttled too, so that the throttle does not reveal which accounts exist. It is stored hashed,
  // since people type passwords into the name field by mistake.
  const key = account ? accountKey(account.principal.id) : hashToken(name.toLowerCase());
  const stored = JSON.stringify([account?.passwordHash, account?.coursePasswords]);
  const proof = createHmac("sha256", proofKey).update(`${key}\0${stored}\0${password}`).digest("base64");
  const guess = `${origin.address} ${proof}`;

  async function withoutHashing(): Promise<UserPrincipal | Refusal | null> {
    const counts = await recentFailures(db, key, throttleWindowStart());
    const here = counts.find(({ address }) => address === origin.address)?.failures ?? 0;
    const everywhere = counts.reduce((sum, { failures }) => sum + failures, 0);
    // Check the throttle before the cache. Otherwise a throttled guesser could go on testing passwords against the
    // cache.
    if (here >= THROTTLE.perAddress || everywhere >= THROTTLE.perAccount) return THROTTLED;
    const match = rightPasswords.get(proof);
    if (account && match) return passwordPrincipal(db, account, match.seal);
    // A backend is asked again, because the password may have become right there.
    return countedGuesses.has(guess) && !settings.passwordUrl ? WRONG : null;
  }

  async function verify(): Promise<UserPrincipal | Refusal> {
    const match = settings.passwordUrl
      ? await matchAtBackend(settings.passwordUrl, account, password)
      : await matchStoredHashes(account, password);
    if (!match || !account) {
      await countOnce(guess, () => countFailure(db, key, origin.address, throttleWindowStart()));
      return WRONG;
    }
    // We are not told when a password changes at a backend, so a backend's answer is never cached.
    if (!settings.passwordUrl) rightPasswords.set(proof, match);
    return passwordPrincipal(db, account, match.seal);
  }

  async function verifyInTurn(): Promise<UserPrincipal | Refusal> {
    const queue = settings.passwordUrl ? backendQueue : hashQueue;
    try {
      // During the wait, another request may have verified the same password, or got the account throttled.
      return await queue.run(origin.address, async () => (await withoutHashing()) ?? verify());
    } catch (error) {
      if (error instanceof Refused) return error.refusal;
      throw error;
    }
  }

  const result = (await withoutHashing()) ?? (await verifyInTurn());
  if (result.kind === "refused") {
    services.audit.note(
      "refusal",
      { ...origin, principal: ANONYMOUS },
      { action: "sign-in", target: account?.principal.login ?? "", detail: result.rule },
    );
  }
  return result;
}

async function countOnce(guess: string, count: () => Promise<void>): Promise<void> {
  if (countedGuesses.has(guess)) return;
  // Mark the guess before counting it. Several copies of it can be at the backend at once, and each would be counted.
  countedGuesses.set(guess, true);
  await count().catch((error) => {
    countedGuesses.delete(guess);
    throw error;
  });
}

/**
 * Tries the account's own password, then its course passwords. One that was chosen in several courses reaches them all.
 */
async function matchStoredHashes(account: PasswordAccount | null, password: string): Promise<Match | null> {
  const { passwordHash = null, coursePasswords = [] } = account ?? {};
  const [first] = coursePasswords;
  if ((passwordHash || !first) && (await verifyPassword(passwordHash, password))) return { seal: null };
  if (!first) return null;
  const typed = await hashPassword(password, first.hash);
  const seal = coursePasswords.flatMap(({ hash, ...entry }) => (hash === typed ? entry : []));
  return seal.length > 0 ? { seal } : null;
}

/**
 * A backend may identify the user by e-mail address. An instructor could put their own address on an account that their
 * roster makes, and then sign in to it with their own password. So a password that is right only together with such an
 * address is sealed to that roster's course.
 */
async function matchAtBackend(url: string, account: PasswordAccount | null, password: string): Promise<Match | null> {
  if (!account) return null;
  const { principal, email, emailSeal } = account;
  const status = await askBackend(url, { login: principal.login, email, password });
  if (status === 401 || status === 403) return null;
  if (!isYes(status)) throw new Error(`the password backend answered ${status}`);
  const byLogin = !emailSeal || isYes(await askBackend(url, { login: principal.login, email: null, password }));
  return { seal: byLogin ? null : emailSeal };
}

const isYes = (status: number): boolean => status >= 200 && status < 300;

async function askBackend(url: string, question: { login: string; email: string | null; password: string }) {
  const response = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(question),
    redirect: "error",
    signal: AbortSignal.timeout(BACKEND_TIMEOUT),
  });
  await response.body?.cancel();
  return response.status;
}
