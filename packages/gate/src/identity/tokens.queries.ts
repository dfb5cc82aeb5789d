/** Adds and counts tokens. */
import type { Scope } from "@coursegit/core/facts";
import type { Seal } from "@coursegit/core/seal";
import { hashToken, newToken } from "@coursegit/core/secrets";
import type { Db } from "@coursegit/db/connection";
import { tokens } from "@coursegit/db/schema/users";
import { and, eq, lte } from "drizzle-orm";
import { sameSeal } from "./seals.queries.ts";

interface NewToken extends Partial<Scope> {
  userId: number;
  /** The seal of the credential that asks for the token. */
  seal: Seal | null;
  name?: string | null;
  expiresAt?: Date | null;
}

/** Returns the token itself, which is not stored. */
export async function addToken(db: Db, fields: NewToken): Promise<{ id: number; token: string }> {
  const token = newToken();
  const [{ insertId }] = await db.insert(tokens).values({ ...fields, hash: hashToken(token) });
  return { id: insertId, token };
}

export function countTokens(db: Db, userId: number, seal: Seal | null): Promise<number> {
  return db.$count(tokens, and(eq(tokens.userId, userId), sameSeal(tokens.seal, seal)));
}

/** Returns how many it removed. */
export async function removeExpiredTokens(db: Db, userId: number, seal: Seal | null, now: Date): Promise<number> {
  const [{ affectedRows }] = await db
    .delete(tokens)
    .where(and(eq(tokens.userId, userId), sameSeal(tokens.seal, seal), lte(tokens.expiresAt, now)));
  return affectedRows;
}
