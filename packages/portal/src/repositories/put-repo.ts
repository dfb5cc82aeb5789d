/** Makes or changes a repository under an ID that the caller chooses. */

import { ADMIN, isSlot } from "@coursegit/core/facts";
import { checkName, checkPath, checkRepoId } from "@coursegit/core/fields";
import { NO_TASK } from "@coursegit/core/names";
import { throwRefusal } from "@coursegit/core/refusal";
import { type Db, upserting } from "@coursegit/db/connection";
import { OUTSIDE_COURSES } from "@coursegit/gate/access/aliases.queries";
import { authorize } from "@coursegit/gate/access/authorize";
import { accessFacts } from "@coursegit/gate/access/facts.queries";
import { repoRowAt, slotKey } from "@coursegit/gate/access/repo-rows.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { leaveAlias } from "../aliases/aliases.queries.ts";
import { refuseCapture } from "../aliases/capture.ts";
import { lockCourse } from "../courses/courses.queries.ts";
import { may } from "../frame/authorize.ts";
import { chooseBranch } from "./choose-branch.ts";
import { authorizeDelegatedPath } from "./delegated-repos.ts";
import { authorizeRepoId, changeRepo } from "./repo-change.ts";
import { findRepos, insertRepo, type ListedRepo, lockRepo, updateRepo } from "./repos.queries.ts";
import type { RepoChanges } from "./repos.shapes.ts";
import { requireRepo } from "./repos.ts";
import { freeRepoId } from "./reused-ids.ts";

export async function putRepo(
  services: Services,
  caller: Caller,
  id: string,
  changes: RepoChanges,
): Promise<ListedRepo & { created: boolean }> {
  checkRepoId(id);
  const { public: isPublic, defaultBranch, ...naming } = changes;
  const { path: typedPath, ...inCourse } = naming;
  const isAdmin = may(caller, "change", null);
  // A delegate gives paths to plain repositories. Taking a path away would move one out of their prefix.
  if (typedPath === null || Object.keys(inCourse).length > 0) authorize(services, caller, { on: "site" }, null, id);
  const path = typeof typedPath === "string" ? checkPath(typedPath) : typedPath;
  if (path) authorize(services, caller, { on: "names", names: [path], change: true }, null, id);
  if (!isAdmin && !path) {
    const facts = await authorizeRepoId(services, caller, id, "manage");
    await changeRepo(services, caller, facts, { action: "change repo", changes }, async (tx) => {
      await updateRepo(tx, id, { public: isPublic });
      if (defaultBranch !== undefined) await chooseBranch(services, tx, id, defaultBranch);
    });
    return { ...(await requireRepo(services.db, id)), created: false };
  }

  return upserting(services.db, async (tx) => {
    const row = await lockRepo(tx, id);
    if (path && !isAdmin) await authorizeDelegatedPath(services, tx, caller, { id, path }, row);
    const created = !row || (await findRepos(tx, [id])).length === 0;
    const slot = await slotOf(tx, changes);
    if (!created && slot && slot.key !== row.slot) {
      throwRefusal("conflict", `The repository ${id} exists, and is not ${slot.name}.`, "Choose another ID.");
    }
    refuseTaken(id, slot?.name, slot && (await repoRowAt(tx, null, slot.key, 0)));
    refuseTaken(id, path, path ? await repoRowAt(tx, path, null, 0) : null);

    const moveFolder = created ? await freeRepoId(services, tx, caller, id, row) : null;
    if (created) await insertRepo(tx, id, { ...slot?.columns, path, public: isPublic });
    else await updateRepo(tx, id, { path, public: isPublic });
    if (path && (created || path !== row.path)) {
      await refuseShadowingPath(tx, path);
      await refuseCapture(tx, caller, path);
      if (!created && row.path) await leaveAlias(tx, OUTSIDE_COURSES, { from: row.path, to: path }, { repoId: id });
    }
    if (defaultBranch !== undefined) {
      if (created)
        throwRefusal("invalid", `The repository ${id} is new, so it has no branches.`, "Set defaultBranch later.");
      await chooseBranch(services, tx, id, defaultBranch);
    }
    const repo = await requireRepo(tx, id);
    const event = { target: repo.path ?? id, courseId: repo.courseId, repoId: id, detail: JSON.stringify(changes) };
    await auditChange(tx, caller, { action: created ? "add repo" : "change repo", ...event });
    await moveFolder?.();
    return { ...repo, created };
  });
}

/**
 * Which of a course's repositories `course`, `task` and `owner` name, with the columns that store this. Null if no
 * course is given.
 */
async function slotOf(db: Db, { course, task, owner }: RepoChanges) {
  if (course === undefined) {
    if ((task ?? owner) != null)
      throwRefusal("invalid", "A task or an owner is named within its course.", "Give course too.");
    return null;
  }
  const names = [checkName("course", course), task == null ? NO_TASK : checkName("task", task)];
  const name = (owner == null ? names.filter((part) => part !== NO_TASK) : [...names, checkName("owner", owner)]).join(
    "/",
  );
  const { place } = await accessFacts(db, ADMIN, { path: checkPath(name) }, { deadlines: false, aliases: false });
  if (!place || !isSlot(place.slot)) {
    throwRefusal(
      "not-found",
      `No course, task, student or group fits ${name}.`,
      "Make those first, and check the mode.",
    );
  }
  const { slot } = place;
  if (owner == null && slot.kind !== "shared") {
    throwRefusal("invalid", `${name} has a repository for each owner.`, "Give owner: a student, a group or _source.");
  }
  const ownerId = "id" in slot ? slot.id : null;
  const columns = { courseId: place.course.id, taskId: place.task?.id, kind: slot.kind, ownerId };
  return { name, key: slotKey(place, slot), columns };
}

function refuseTaken(id: string, name: string | null | undefined, holder: { id: string } | null): void {
  if (holder && holder.id !== id) {
    throwRefusal(
      "conflict",
      `${name} is already the repository ${holder.id}.`,
      "Use that ID, or delete that repository first.",
    );
  }
}

/**
 * Refuses a plain repository's path that starts with a course's name. Call it after writing the path:
 * `refuseShadowedCourse` says why.
 */
export async function refuseShadowingPath(tx: Db, path: string): Promise<void> {
  const [first = ""] = path.split("/");
  if (await lockCourse(tx, first)) {
    throwRefusal(
      "conflict",
      `The path ${path} would shadow the names of the course ${first}.`,
      "Start it with another name.",
    );
  }
}
