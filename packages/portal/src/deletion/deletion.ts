/** Deleting takes a course, task or repository out of service and keeps its data. Only a purge removes that. */
import { quoted } from "@coursegit/core/fields";
import { isRepoId } from "@coursegit/core/names";
import { type Page, type PageRequest, pageByName } from "@coursegit/core/paging";
import { throwRefusal } from "@coursegit/core/refusal";
import { type Db, isDuplicate, transaction } from "@coursegit/db/connection";
import { standingById } from "@coursegit/gate/access/standings.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { refuseCapture } from "../aliases/capture.ts";
import { changeCourse } from "../courses/course-change.ts";
import { refuseShadowedCourse } from "../courses/courses.ts";
import { authorizeCourseOrTask, authorizeListOrPrefixes, may, mayUseName } from "../frame/authorize.ts";
import { refuseShadowingPath } from "../repositories/put-repo.ts";
import { authorizeRepoId, changeRepo } from "../repositories/repo-change.ts";
import { recoverFolder } from "../repositories/reused-ids.ts";
import { changeDeletedAt, type Deletable, type Deleted, findDeleted, lockReposOf } from "./deletion.queries.ts";

type Restorable = Deleted & { restorableUntil: Date };

/** `kind` and `id` as the list of deleted things gives them. */
export interface DeletedName {
  kind: string;
  id: string;
}

export function restorableUntil({ settings }: Services, { deletedAt }: Deleted): Date {
  return new Date(deletedAt.getTime() + settings.deletedRetentionDays * 86_400_000);
}

export async function deleteCourseOrTask(
  services: Services,
  caller: Caller,
  name: { course: string; task?: string },
): Promise<void> {
  const standing = await authorizeCourseOrTask(services, caller, name, "change");
  const thing: Deletable = { kind: standing.task ? "task" : "course", id: (standing.task ?? standing.course).id };
  await changeCourse(services, caller, standing, { action: `delete ${thing.kind}`, changes: thing }, (tx) =>
    changeDeletedAt(tx, thing, null, new Date()),
  );
}

export async function deleteRepo(services: Services, caller: Caller, id: string): Promise<void> {
  const facts = await authorizeRepoId(services, caller, id, "manage");
  await changeRepo(services, caller, facts, { action: "delete repo" }, (tx) =>
    changeDeletedAt(tx, { kind: "repo", id }, null, new Date()),
  );
}

/**
 * Leaves out what was deleted inside a course or task that is itself deleted. That shows again once the course or task
 * is restored.
 */
export async function listDeleted(
  services: Services,
  caller: Caller,
  query: PageRequest & { course?: string },
): Promise<Page<Restorable>> {
  const { courseId, prefixes } = await authorizeListOrPrefixes(services, caller, query, "review");
  const found = await findDeleted(services.db, { courseId });
  const all = prefixes ? found.filter(({ topName }) => mayUseName(caller, topName, false)) : found;
  const { items, next } = pageByName(all, query, ({ kind, id }) => `${kind} ${id}`);
  return { items: items.map((thing) => ({ ...thing, restorableUntil: restorableUntil(services, thing) })), next };
}

export function notDeleted({ kind, id }: DeletedName): never {
  const why = `There is no deleted ${quoted(`${kind} ${id}`)}, or it is not yours to manage.`;
  throwRefusal(
    "not-found",
    why,
    "Take kind and id from the list of deleted things. Restore a course before its parts.",
  );
}

export async function requireDeleted(db: Db, name: DeletedName, { nested = false } = {}): Promise<Deleted> {
  const { kind, id } = name;
  const numbered = (kind === "course" || kind === "task") && /^\d{1,15}$/.test(id);
  const thing: Deletable | null = numbered
    ? { kind, id: Number(id) }
    : kind === "repo" && isRepoId(id)
      ? { kind, id }
      : null;
  const [found] = thing ? await findDeleted(db, { thing, nested }) : [];
  return found ?? notDeleted(name);
}

/** An instructor restores within their course. A deleted course has no instructors, so that is for the admin or a delegate. */
export async function restore(services: Services, caller: Caller, name: DeletedName): Promise<Deleted> {
  const thing = await requireDeleted(services.db, name);
  const { kind, courseId } = thing;
  const standing = courseId === null ? null : await standingById(services.db, caller.principal, courseId, null);
  if (!may(caller, "change", standing) && !mayUseName(caller, thing.topName, true)) {
    services.audit.note("refusal", caller, { action: "restore", target: thing.name, courseId });
    notDeleted(name);
  }
  if (restorableUntil(services, thing) < new Date()) {
    const why = `${thing.name} is past the time in which it could be restored, or is being purged.`;
    throwRefusal("conflict", why, "Until it is purged, the operator can raise deletedRetentionDays.");
  }
  try {
    await transaction(services.db, async (tx) => {
      if (!(await changeDeletedAt(tx, thing, thing.deletedAt, null))) notDeleted(name);
      if (kind === "course") await refuseShadowedCourse(tx, thing.name);
      if (kind === "course" || courseId === null) await refuseCapture(tx, caller, thing.name);
      for (const instance of await lockReposOf(tx, thing)) {
        if (instance.path !== null && courseId === null) await refuseShadowingPath(tx, instance.path);
        if (isRepoId(instance.id)) await recoverFolder(services, instance);
      }
      const repoId = thing.kind === "repo" ? thing.id : null;
      await auditChange(tx, caller, { action: `restore ${kind}`, target: thing.name, courseId, repoId });
    });
  } catch (error) {
    if (!isDuplicate(error)) throw error;
    const why = `${thing.name} cannot be restored: its name, or the path of a repository in it, has been taken since.`;
    throwRefusal("conflict", why, "Delete the new one first. That can be restored too.");
  }
  return thing;
}
