/** Adds, lists and removes a user's SSH keys. A sealed credential sees only the keys that work in its courses. */
import { sealOf } from "@coursegit/core/facts";
import { quoted } from "@coursegit/core/fields";
import { parsePastedKey } from "@coursegit/core/keys/pasted-key";
import type { Page, PageRequest } from "@coursegit/core/paging";
import { orThrow, throwRefusal } from "@coursegit/core/refusal";
import { hasCourse, sealCovers, withoutCourses } from "@coursegit/core/seal";
import { type Db, transaction, upserting } from "@coursegit/db/connection";
import type { Caller } from "@coursegit/gate/identity/caller";
import { lockUser, type User } from "@coursegit/gate/identity/users.queries";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import {
  countKeys,
  findKey,
  insertKey,
  type KeyRow,
  pageOfKeys,
  removeKey,
  setKeyLine,
  setKeySeal,
} from "./keys.queries.ts";
import { authorizeAccount, noSuchUser } from "./users.ts";

export const MAX_KEYS = 100;

/**
 * If the user already has this key and it is sealed, its seal grows by what the caller's credential reaches. So one key
 * can serve several courses.
 */
export async function addKey(
  services: Services,
  caller: Caller,
  typed: string,
  pasted: string,
): Promise<KeyRow & { created: boolean }> {
  const { login } = await authorizeAccount(services, caller, typed, { change: true, grantsUntil: null });
  const { fingerprint, line } = orThrow(parsePastedKey(pasted));
  const seal = sealOf(caller.principal);
  return upserting(services.db, async (tx) => {
    const user = (await lockUser(tx, login)) ?? noSuchUser(login);
    const held = await findKey(tx, { fingerprint });
    if (held?.userId === user.id) {
      const wider = held.seal && seal && [...withoutCourses(held.seal, seal), ...seal];
      if (held.seal) {
        await setKeySeal(tx, held.id, wider);
        // The key is about to be listed in a further course. Its comment often holds a name or an address, so it is
        // dropped.
        if (seal && !sealCovers(held.seal, seal)) await setKeyLine(tx, held.id, line.split(" ", 2).join(" "));
        await auditChange(tx, caller, { action: "add key", target: login, detail: fingerprint });
      }
      // The stored line ends in a comment, often a name or an address, that a sealed credential may not see.
      return { ...held, seal: wider, publicKey: seal ? line : held.publicKey, created: false };
    }
    if (held)
      throwRefusal("conflict", "Another account already has this key.", "Remove it there first, or make a new key.");
    if ((await countKeys(tx, user.id, seal)) >= MAX_KEYS) {
      throwRefusal("conflict", `${login} already has ${MAX_KEYS} keys, which is the limit.`, "Remove one first.");
    }
    await auditChange(tx, caller, { action: "add key", target: login, detail: fingerprint });
    return { ...(await insertKey(tx, user.id, line, seal)), created: true };
  });
}

export async function listKeys(
  services: Services,
  caller: Caller,
  login: string,
  page: PageRequest,
): Promise<Page<KeyRow>> {
  const user = await authorizeAccount(services, caller, login, { change: false });
  return pageOfKeys(services.db, user.id, sealOf(caller.principal), page);
}

/** `name` is the key's ID or its fingerprint. */
export async function getKey(services: Services, caller: Caller, login: string, name: string): Promise<KeyRow> {
  return requireKey(services.db, caller, await authorizeAccount(services, caller, login, { change: false }), name);
}

export async function deleteKey(services: Services, caller: Caller, login: string, name: string): Promise<void> {
  const user = await authorizeAccount(services, caller, login, { change: true });
  await transaction(services.db, async (tx) => {
    const { id, fingerprint, seal: held } = await requireKey(tx, caller, user, name);
    // A sealed credential only takes its own courses from the key. The key is removed once it has none left.
    const seal = sealOf(caller.principal);
    const rest = seal && held ? withoutCourses(held, seal) : [];
    await (rest.length > 0 ? setKeySeal(tx, id, rest) : removeKey(tx, id));
    await auditChange(tx, caller, { action: "delete key", target: user.login, detail: fingerprint ?? `key ${id}` });
  });
}

async function requireKey(db: Db, { principal }: Caller, user: User, name: string): Promise<KeyRow> {
  // A fingerprint may hold a plus, which form encoding turns into a space on the way.
  const key = await findKey(
    db,
    /^\d{1,15}$/.test(name) ? { id: Number(name) } : { fingerprint: name.replaceAll(" ", "+") },
  );
  const seal = sealOf(principal);
  const visible = !seal || key?.seal?.some(({ courseId }) => hasCourse(seal, courseId));
  if (key?.userId === user.id && visible) return key;
  throwRefusal(
    "not-found",
    `${user.login} has no key ${quoted(name)}.`,
    "Give an ID or a fingerprint from the list of keys.",
  );
}
