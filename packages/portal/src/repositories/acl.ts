/** A repository's access control list (acl): the rows that give single users read or write access. */
import type { Access } from "@coursegit/core/facts";
import { checkName } from "@coursegit/core/fields";
import type { Page, PageRequest } from "@coursegit/core/paging";
import { throwRefusal } from "@coursegit/core/refusal";
import type { Db } from "@coursegit/db/connection";
import type { Caller } from "@coursegit/gate/identity/caller";
import type { Services } from "@coursegit/gate/services";
import { requireUser } from "../accounts/users.ts";
import { type AclEntry, findAclEntry, pageOfAcl, removeAclEntry, setAclEntry } from "./acl.queries.ts";
import { authorizeRepoId, changeRepo } from "./repo-change.ts";

interface AclName {
  /** The repository's ID. */
  id: string;
  login: string;
}

async function requireEntry(db: Db, { id, login: typed }: AclName): Promise<AclEntry> {
  const login = checkName("login", typed);
  const entry = await findAclEntry(db, id, login);
  return entry ?? throwRefusal("not-found", `${login} has no acl row for ${id}.`, "Check the list of its rows.");
}

export async function getAclEntry(services: Services, caller: Caller, name: AclName): Promise<AclEntry> {
  await authorizeRepoId(services, caller, name.id, "review");
  return requireEntry(services.db, name);
}

export async function listAcl(
  services: Services,
  caller: Caller,
  id: string,
  page: PageRequest,
): Promise<Page<AclEntry>> {
  await authorizeRepoId(services, caller, id, "review");
  return pageOfAcl(services.db, id, page);
}

export async function putAclEntry(
  services: Services,
  caller: Caller,
  { id, login }: AclName,
  access: Access | undefined,
): Promise<AclEntry & { created: boolean }> {
  const facts = await authorizeRepoId(services, caller, id, "manage");
  return changeRepo(services, caller, facts, { action: "set acl", changes: { login, access } }, async (tx) => {
    const user = await requireUser(tx, login);
    const before = await findAclEntry(tx, id, user.login);
    const granted =
      access ?? before?.access ?? throwRefusal("invalid", "A new acl row needs access.", "Give read or write.");
    await setAclEntry(tx, id, user.id, granted);
    return { userId: user.id, login: user.login, access: granted, created: !before };
  });
}

export async function deleteAclEntry(services: Services, caller: Caller, name: AclName): Promise<void> {
  const facts = await authorizeRepoId(services, caller, name.id, "manage");
  await changeRepo(services, caller, facts, { action: "delete acl", changes: { login: name.login } }, async (tx) => {
    await removeAclEntry(tx, name.id, (await requireEntry(tx, name)).userId);
  });
}
