import type { Scope } from "@coursegit/core/facts";
import { hashToken, newToken } from "@coursegit/core/secrets";
import type { Db } from "./connection.ts";
import { tokens } from "./schema/users.ts";

export interface NewToken extends Partial<Scope> {
  userId: number;
  name?: string | null;
  expiresAt?: Date | null;
}

/** Returns the token itself, which is not stored. */
export async function addToken(db: Db, fields: NewToken): Promise<{ id: number; token: string }> {
  const token = newToken();
  const [{ insertId }] = await db.insert(tokens).values({ ...fields, hash: hashToken(token) });
  return { id: insertId, token };
}
