/** Lists, shows and deletes aliases. An alias is shown only to those who manage its target. */
import { isValidAlias } from "@coursegit/core/aliases";
import { ADMIN } from "@coursegit/core/facts";
import { quoted } from "@coursegit/core/fields";
import type { Page, PageRequest } from "@coursegit/core/paging";
import { fullName } from "@coursegit/core/places";
import { throwRefusal } from "@coursegit/core/refusal";
import { type Db, transaction } from "@coursegit/db/connection";
import type { AliasRow } from "@coursegit/gate/access/aliases.queries";
import { authorize } from "@coursegit/gate/access/authorize";
import { accessFacts } from "@coursegit/gate/access/facts.queries";
import { standingById } from "@coursegit/gate/access/standings.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { authorizeListOrPrefixes } from "../frame/authorize.ts";
import { findAlias, namesOfScope, pageOfAliases, removeAlias } from "./aliases.queries.ts";
import type { Alias } from "./aliases.shapes.ts";
import { managesTarget } from "./capture.ts";

export async function showAlias(db: Db, alias: AliasRow): Promise<Alias> {
  const from = [...(await namesOfScope(db, alias)), alias.path].join("/");
  return { id: alias.id, from, to: await targetPath(db, alias, from), createdAt: alias.createdAt };
}

async function targetPath(db: Db, alias: AliasRow, from: string): Promise<string | null> {
  if (alias.targetDeleted || !isValidAlias(alias)) return null;
  if (alias.repoId !== null) {
    const facts = await accessFacts(db, ADMIN, { id: alias.repoId }, { deadlines: false });
    return facts.repo?.path ?? (facts.place && fullName(facts));
  }
  const owner = alias.login ?? alias.group;
  if (owner !== null) return [...from.split("/").slice(0, -1), owner].join("/");
  return alias.folder ?? [alias.course?.name, alias.task].filter(Boolean).join("/");
}

export async function listAliases(
  services: Services,
  caller: Caller,
  query: PageRequest & { course?: string },
): Promise<Page<Alias>> {
  const filter = await authorizeListOrPrefixes(services, caller, query, "audit");
  const { items, next } = await pageOfAliases(services.db, filter, query);
  const shown: Alias[] = [];
  for (const alias of items) shown.push(await showAlias(services.db, alias));
  return { items: shown, next };
}

async function requireAlias({ db }: Services, caller: Caller, id: string, need: "audit" | "change") {
  const alias = /^\d{1,15}$/.test(id) ? await findAlias(db, Number(id)) : null;
  if (alias && (await managesTarget(db, caller, alias, need))) return alias;
  const why = `There is no alias ${quoted(id)}, or it is not yours to manage.`;
  throwRefusal("not-found", why, "Take its ID from the list of aliases.");
}

export async function getAlias(services: Services, caller: Caller, id: string): Promise<Alias> {
  return showAlias(services.db, await requireAlias(services, caller, id, "audit"));
}

/** The caller must manage the old name too, because deleting the alias frees that name for others. */
export async function deleteAlias(services: Services, caller: Caller, id: string): Promise<void> {
  const { db } = services;
  const alias = await requireAlias(services, caller, id, "change");
  const { from, to } = await showAlias(db, alias);
  const standing = alias.inCourseId === null ? null : await standingById(db, caller.principal, alias.inCourseId, null);
  const [course = ""] = from.split("/");
  if (standing) authorize(services, caller, { on: "course", need: "change" }, standing, from);
  else
    authorize(services, caller, { on: "names", names: [alias.inCourseId ? course : from], change: true }, null, from);
  await transaction(db, async (tx) => {
    await removeAlias(tx, alias.id);
    const event = { action: "delete alias", target: from, courseId: alias.course?.id, detail: JSON.stringify({ to }) };
    await auditChange(tx, caller, event);
  });
}
