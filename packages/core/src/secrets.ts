/** Makes and hashes tokens and random IDs. */
import { createHash, randomBytes } from "node:crypto";

/** Tells a token from a password, so that wrong passwords can be throttled without touching tokens. */
export const TOKEN_PREFIX = "cgt_";

export function newToken(): string {
  return TOKEN_PREFIX + randomBytes(24).toString("hex");
}

export function looksLikeToken(secret: string): boolean {
  return secret.startsWith(TOKEN_PREFIX);
}

/** The same as `SHA2(token, 256)` in SQL. A token is too random to need a slow hash. */
export function hashToken(token: string): string {
  return createHash("sha256").update(token).digest("hex");
}

export function randomId(bytes = 16): string {
  return randomBytes(bytes).toString("hex");
}
