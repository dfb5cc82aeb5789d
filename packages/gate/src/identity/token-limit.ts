/** The limit on a user's tokens, for the portal and for `ssh git@host token`. */

import { throwRefusal } from "@coursegit/core/refusal";
import type { Seal } from "@coursegit/core/seal";
import type { Db } from "@coursegit/db/connection";
import { countTokens, removeExpiredTokens } from "./tokens.queries.ts";

const MAX_TOKENS = 200;

/**
 * Throws `Refused` if the user is at the limit. Lock the user's row first, or two requests could both take the last
 * place.
 */
export async function makeRoomForToken(
  tx: Db,
  { id, login }: { id: number; login: string },
  seal: Seal | null,
): Promise<void> {
  // An expired token is kept until its room is needed, so that its holder is told that it has expired.
  const count = await countTokens(tx, id, seal);
  if (count >= MAX_TOKENS && count - (await removeExpiredTokens(tx, id, seal, new Date())) >= MAX_TOKENS) {
    const next = "Revoke one first, on the account's page or through the API.";
    throwRefusal("conflict", `${login} already has ${MAX_TOKENS} tokens, which is the limit.`, next);
  }
}
