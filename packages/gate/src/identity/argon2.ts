/** Hashes and verifies passwords. Requests call these through `hashQueue`. */
import { randomId } from "@coursegit/core/secrets";
import { hash, verify } from "@node-rs/argon2";

/** OWASP's minimum for argon2id, which is the library's default variant. */
const COST = { memoryCost: 19_456, timeCost: 2, parallelism: 1 };

let decoy: Promise<string> | undefined;

/**
 * The password is normalised, because keyboards and systems compose accented letters differently. `like` is an earlier
 * hash whose salt and cost are used again, so that the two hashes are equal if the passwords are.
 */
export function hashPassword(password: string, like?: string): Promise<string> {
  const [, memory, time, lanes, salt] = /\$m=(\d+),t=(\d+),p=(\d+)\$([^$]+)\$/.exec(like ?? "") ?? [];
  if (!salt) return hash(password.normalize(), COST);
  const cost = { memoryCost: Number(memory), timeCost: Number(time), parallelism: Number(lanes) };
  return hash(password.normalize(), { ...cost, salt: Buffer.from(salt, "base64") });
}

/** Takes as long without a usable hash as with one, so that timing does not tell which logins exist. */
export async function verifyPassword(stored: string | null, password: string): Promise<boolean> {
  const usable = stored?.startsWith("$argon2id$") ? stored : null;
  decoy ??= hashPassword(randomId());
  const right = await verify(usable ?? (await decoy), password.normalize()).catch(() => false);
  return right && usable !== null;
}
