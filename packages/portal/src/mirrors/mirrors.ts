/** What the admin does with mirrors. Nobody else may set or see one: it sends students' work to another server. */
import { isSlot } from "@coursegit/core/facts";
import { checkPath, checkText, quoted } from "@coursegit/core/fields";
import { isRepoId, NAME_RULE, parseName } from "@coursegit/core/names";
import type { Page, PageRequest } from "@coursegit/core/paging";
import { orThrow, throwRefusal } from "@coursegit/core/refusal";
import { type Db, transaction, upserting } from "@coursegit/db/connection";
import { authorize } from "@coursegit/gate/access/authorize";
import { claimSlot } from "@coursegit/gate/access/repo-rows.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { authorizeCourse, authorizeRepo } from "../frame/authorize.ts";
import { type Address, addressOf, MAX_URL_LENGTH, parseAddress, serverOf } from "./address.ts";
import { locate } from "./attempt.ts";
import { queuedRepoIds, removeCopies, restartCopies } from "./copy-queue.queries.ts";
import { checkCa, checkHostKey, checkPrivateKey } from "./credentials.ts";
import {
  type CopyState,
  insertMirror,
  type MirrorRow,
  mirrorByName,
  pageOfMirrors,
  removeMirror,
  updateMirror,
} from "./mirrors.queries.ts";
import {
  MAX_SECRET_LENGTH,
  type Mirror,
  type MirrorChanges,
  type MirrorCopy,
  type MirrorWithKey,
  type RetryOptions,
} from "./mirrors.shapes.ts";
import { sourcesOf } from "./sources.queries.ts";
import { copyViews, mirrorView, mirrorWithKey } from "./views.ts";
import { followRecord, idsOf } from "./watch.ts";

function authorizeMirror(services: Services, caller: Caller, typed: string): string {
  authorize(services, caller, { on: "site" }, null, `mirror ${typed}`);
  return parseName(typed) ?? throwRefusal("invalid", `${quoted(typed)} is not a valid mirror name.`, `${NAME_RULE}.`);
}

async function requireMirror(db: Db, name: string): Promise<MirrorRow> {
  return (
    (await mirrorByName(db, name)) ??
    throwRefusal("not-found", `There is no mirror ${name}.`, "Check the list of mirrors.")
  );
}

/** Follows the record first, so that a repository never shows as copied right after a push. */
async function currentMirror(services: Services, caller: Caller, typed: string): Promise<MirrorRow> {
  const mirror = await requireMirror(services.db, authorizeMirror(services, caller, typed));
  await followRecord(services.db);
  return mirror;
}

export async function getMirror(services: Services, caller: Caller, typed: string): Promise<MirrorWithKey> {
  return mirrorWithKey(services.db, await currentMirror(services, caller, typed));
}

export async function listMirrors(services: Services, caller: Caller, query: PageRequest): Promise<Page<Mirror>> {
  authorize(services, caller, { on: "site" }, null, "mirrors");
  await followRecord(services.db);
  const page = await pageOfMirrors(services.db, query);
  const items: Mirror[] = [];
  for (const mirror of page.items) items.push(await mirrorView(services.db, mirror));
  return { ...page, items };
}

export async function listCopies(
  services: Services,
  caller: Caller,
  typed: string,
  query: PageRequest & { state?: CopyState },
): Promise<Page<MirrorCopy>> {
  return copyViews(services.db, await currentMirror(services, caller, typed), query);
}

/** `typed` is an ID or a path. A course's repository that has not been used yet gets its ID here. */
async function repoIdOf(services: Services, caller: Caller, typed: string): Promise<string> {
  if (isRepoId(typed) && (await locate(services.db, typed)).facts.repo) return typed;
  const { repo, place } = await authorizeRepo(services, caller, { path: checkPath(typed) }, "read");
  if (repo) return repo.id;
  if (place && isSlot(place.slot)) return claimSlot(services.db, place, place.slot);
  throwRefusal("not-found", `There is no repository ${quoted(typed)}.`, "Give its full path, or its ID.");
}

/** The columns that say what is copied. Naming a repository or a course clears the other. */
async function scopeColumns(
  services: Services,
  caller: Caller,
  { repo, course }: MirrorChanges,
): Promise<Partial<MirrorRow>> {
  if (typeof repo === "string" && typeof course === "string")
    throwRefusal("invalid", "A mirror copies either one repository or one course.", "Give either repo or course.");
  if (typeof repo === "string") return { repoId: await repoIdOf(services, caller, repo), courseId: null };
  if (typeof course === "string")
    return { repoId: null, courseId: (await authorizeCourse(services, caller, course, "change")).course.id };
  return withoutUndefined({ repoId: repo, courseId: course });
}

/** The columns that say where it is copied to. A user name and password in the URL move to their own columns. */
async function remoteColumns(changes: MirrorChanges): Promise<Partial<MirrorRow>> {
  checkText("url", changes.url, MAX_URL_LENGTH);
  const address = changes.url === undefined ? undefined : orThrow(parseAddress(changes.url.trim()));
  const { username = address?.login?.username, password = address?.login?.password ?? undefined } = changes;
  const { privateKey, hostKey, ca } = changes;
  checkText("username", username, MAX_SECRET_LENGTH);
  checkText("password", password, MAX_SECRET_LENGTH);
  if (typeof privateKey === "string") await checkPrivateKey(privateKey);
  return withoutUndefined({
    url: address?.url,
    username,
    password,
    privateKey,
    hostKey: typeof hostKey === "string" ? checkHostKey(hostKey) : hostKey,
    ca: typeof ca === "string" ? checkCa(ca) : ca,
  });
}

function withoutUndefined<T extends object>(columns: T): Partial<T> {
  return Object.fromEntries(Object.entries(columns).filter(([, value]) => value !== undefined)) as Partial<T>;
}

function refuseUnusedFields({ protocol }: Address, columns: Partial<MirrorRow>): void {
  const others = protocol === "ssh" ? (["username", "password", "ca"] as const) : (["privateKey", "hostKey"] as const);
  const unused = others.find((field) => columns[field]);
  if (unused)
    throwRefusal("invalid", `${unused} has no use with an ${protocol} url.`, "Leave it out, or change the url.");
}

/**
 * What a changed mirror keeps of its user name and password. They are dropped if the server changes, so that a mistyped
 * host does not get them.
 */
function loginToKeep(before: MirrorRow, address: Address): Pick<MirrorRow, "username" | "password"> {
  const old = parseAddress(before.url);
  if (old.kind === "refused" || serverOf(old) !== serverOf(address)) return { username: null, password: null };
  return {
    username: before.username ?? old.login?.username ?? null,
    password: before.password ?? old.login?.password ?? null,
  };
}

export async function putMirror(
  services: Services,
  caller: Caller,
  typed: string,
  changes: MirrorChanges,
): Promise<MirrorWithKey & { created: boolean }> {
  const { db } = services;
  const name = authorizeMirror(services, caller, typed);
  const columns = { ...(await remoteColumns(changes)), ...(await scopeColumns(services, caller, changes)) };

  const created = await upserting(db, async (tx) => {
    const before = await mirrorByName(tx, name, { lock: true });
    const url =
      columns.url ??
      before?.url ??
      throwRefusal("invalid", "A new mirror needs a url.", "Give the address to copy to.");
    const address = orThrow(addressOf({ repoId: null, courseId: null, ...before, ...columns, url }));
    refuseUnusedFields(address, columns);
    if (before) await updateMirror(tx, before.id, { ...loginToKeep(before, address), ...columns, url: address.url });
    else await insertMirror(tx, { ...columns, name, url });
    const { repo, course } = changes;
    const detail = JSON.stringify({ server: serverOf(address), repo, course, set: Object.keys(columns) });
    await auditChange(tx, caller, { action: before ? "change mirror" : "add mirror", target: name, detail });
    return !before;
  });

  const mirror = await requireMirror(db, name);
  if (!created) {
    // Retry at once: the change may have mended what made copies fail.
    const current = new Set(idsOf(await sourcesOf(db, mirror)));
    await removeCopies(
      db,
      mirror.id,
      (await queuedRepoIds(db, mirror.id)).filter((id) => !current.has(id)),
    );
    await restartCopies(db, mirror.id, [...current]);
  }
  await followRecord(db);
  return { ...(await mirrorWithKey(db, mirror)), created };
}

export async function deleteMirror(services: Services, caller: Caller, typed: string): Promise<void> {
  const { id, name } = await requireMirror(services.db, authorizeMirror(services, caller, typed));
  await transaction(services.db, async (tx) => {
    await removeMirror(tx, id);
    await auditChange(tx, caller, { action: "delete mirror", target: name });
  });
}

export async function retryMirror(
  services: Services,
  caller: Caller,
  typed: string,
  { repo, overwrite }: RetryOptions,
): Promise<Mirror> {
  const { db } = services;
  const mirror = await currentMirror(services, caller, typed);
  const only = repo === undefined ? undefined : [await repoIdOf(services, caller, repo)];
  const sources = await sourcesOf(db, mirror, only);
  if (repo !== undefined && sources.length === 0)
    throwRefusal("not-found", `${mirror.name} does not copy ${quoted(repo)}.`, "Check the list of its repositories.");
  await transaction(db, async (tx) => {
    await restartCopies(tx, mirror.id, idsOf(sources), overwrite);
    await auditChange(tx, caller, {
      action: "retry mirror",
      target: mirror.name,
      detail: JSON.stringify({ repo, overwrite }),
    });
  });
  return mirrorView(db, mirror);
}
