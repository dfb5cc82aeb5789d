import { quoted } from "@coursegit/core/fields";
import { parsePastedKey } from "@coursegit/core/keys/pasted-key";
import type { Page, PageRequest } from "@coursegit/core/paging";
import { fail, insist } from "@coursegit/core/refusal";
import { type Db, transaction, upserting } from "@coursegit/db/connection";
import { countKeys, findKey, insertKey, type KeyRow, pageOfKeys, removeKey } from "@coursegit/db/keys";
import { lockUser, type User } from "@coursegit/db/users";
import { auditChange } from "../audit.ts";
import type { Caller, Services } from "../services.ts";
import { authorizeAccount, noSuchUser } from "./users.ts";

const MAX_KEYS = 100;

/** The same key again changes nothing. */
export async function addKey(
  services: Services,
  caller: Caller,
  typed: string,
  pasted: string,
): Promise<KeyRow & { created: boolean }> {
  const { login } = await authorizeAccount(services, caller, typed, { change: true, grantsUntil: null });
  const { fingerprint, line } = insist(parsePastedKey(pasted));
  return upserting(services.db, async (tx) => {
    const user = (await lockUser(tx, login)) ?? noSuchUser(login);
    const held = await findKey(tx, { fingerprint });
    if (held?.userId === user.id) return { ...held, created: false };
    if (held) fail("conflict", "Another account already has this key.", "Remove it there first, or make a new key.");
    if ((await countKeys(tx, user.id)) >= MAX_KEYS) {
      fail("conflict", `${login} already has ${MAX_KEYS} keys, which is the limit.`, "Remove one first.");
    }
    await auditChange(tx, caller, { action: "add key", target: login, detail: fingerprint });
    return { ...(await insertKey(tx, user.id, line)), created: true };
  });
}

export async function listKeys(
  services: Services,
  caller: Caller,
  login: string,
  page: PageRequest,
): Promise<Page<KeyRow>> {
  const user = await authorizeAccount(services, caller, login, { change: false });
  return pageOfKeys(services.db, user.id, page);
}

/** `name` is the key's ID or its fingerprint. */
export async function getKey(services: Services, caller: Caller, login: string, name: string): Promise<KeyRow> {
  return requireKey(services.db, await authorizeAccount(services, caller, login, { change: false }), name);
}

export async function deleteKey(services: Services, caller: Caller, login: string, name: string): Promise<void> {
  const user = await authorizeAccount(services, caller, login, { change: true });
  await transaction(services.db, async (tx) => {
    const { id, fingerprint } = await requireKey(tx, user, name);
    await removeKey(tx, id);
    await auditChange(tx, caller, { action: "delete key", target: user.login, detail: fingerprint ?? `key ${id}` });
  });
}

async function requireKey(db: Db, user: User, name: string): Promise<KeyRow> {
  // Form encoders and decoders turn a plus into a space.
  const key = await findKey(
    db,
    /^\d{1,15}$/.test(name) ? { id: Number(name) } : { fingerprint: name.replaceAll(" ", "+") },
  );
  if (key?.userId === user.id) return key;
  fail("not-found", `${user.login} has no key ${quoted(name)}.`, "Give an ID or a fingerprint from the list of keys.");
}
