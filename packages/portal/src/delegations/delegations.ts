/** The admin hands name prefixes to users, and takes them back. core/prefixes.ts says what a prefix covers. */
import { quoted } from "@coursegit/core/fields";
import { NAME_RULE, parseName } from "@coursegit/core/names";
import type { Page, PageRequest } from "@coursegit/core/paging";
import { parsePrefix } from "@coursegit/core/prefixes";
import { throwRefusal } from "@coursegit/core/refusal";
import { type Db, transaction } from "@coursegit/db/connection";
import { authorize } from "@coursegit/gate/access/authorize";
import type { Caller } from "@coursegit/gate/identity/caller";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { requireUser } from "../accounts/users.ts";
import {
  type DelegationRow,
  findDelegation,
  pageOfDelegations,
  removeDelegation,
  setDelegation,
} from "./delegations.queries.ts";
import type { DelegationChanges } from "./delegations.shapes.ts";

/** Returns the delegation's name as it is stored. */
function authorizeDelegation(services: Services, caller: Caller, typed: string): string {
  authorize(services, caller, { on: "site" }, null, `delegation ${typed}`);
  return parseName(typed) ?? throwRefusal("invalid", `${quoted(typed)} is not a valid name.`, `${NAME_RULE}.`);
}

function checkPrefix(text: string): string {
  const next = `Give the start of a name or a path, like cs or people/ann, without *. ${NAME_RULE}.`;
  return parsePrefix(text) ?? throwRefusal("invalid", `${quoted(text)} is not a prefix.`, next);
}

async function requireDelegation(db: Db, name: string): Promise<DelegationRow> {
  const found = await findDelegation(db, name);
  return found ?? throwRefusal("not-found", `There is no delegation ${name}.`, "Check the list of delegations.");
}

export function listDelegations(services: Services, caller: Caller, page: PageRequest): Promise<Page<DelegationRow>> {
  authorize(services, caller, { on: "site" }, null, "delegations");
  return pageOfDelegations(services.db, page);
}

export function getDelegation(services: Services, caller: Caller, typed: string): Promise<DelegationRow> {
  return requireDelegation(services.db, authorizeDelegation(services, caller, typed));
}

export function putDelegation(
  services: Services,
  caller: Caller,
  typed: string,
  changes: DelegationChanges,
): Promise<DelegationRow & { created: boolean }> {
  const name = authorizeDelegation(services, caller, typed);
  return transaction(services.db, async (tx) => {
    const before = await findDelegation(tx, name);
    const { user = before?.user, prefix = before?.prefix } = changes;
    if (user === undefined || prefix === undefined) {
      throwRefusal("invalid", "A new delegation needs a user and a prefix.", "Give both.");
    }
    await setDelegation(tx, name, { prefix: checkPrefix(prefix), userId: (await requireUser(tx, user)).id });
    const action = before ? "change delegation" : "add delegation";
    await auditChange(tx, caller, { action, target: name, detail: JSON.stringify({ user, prefix }) });
    return { ...(await requireDelegation(tx, name)), created: !before };
  });
}

export function deleteDelegation(services: Services, caller: Caller, typed: string): Promise<void> {
  const name = authorizeDelegation(services, caller, typed);
  return transaction(services.db, async (tx) => {
    const { user, prefix } = await requireDelegation(tx, name);
    await removeDelegation(tx, name);
    const detail = JSON.stringify({ user, prefix });
    await auditChange(tx, caller, { action: "delete delegation", target: name, detail });
  });
}
