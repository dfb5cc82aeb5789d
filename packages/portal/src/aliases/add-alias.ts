/** Makes an alias by hand. The caller must manage both the old name and the target. */
import { ADMIN, isSlot } from "@coursegit/core/facts";
import { checkPath } from "@coursegit/core/fields";
import type { RepoPath } from "@coursegit/core/names";
import { throwRefusal } from "@coursegit/core/refusal";
import { type Db, isDuplicate, transaction } from "@coursegit/db/connection";
import { authorize } from "@coursegit/gate/access/authorize";
import { accessFacts } from "@coursegit/gate/access/facts.queries";
import { leadsNowhere, splitAtRealNames } from "@coursegit/gate/access/follow-aliases";
import { claimSlot } from "@coursegit/gate/access/repo-rows.queries";
import { findStanding } from "@coursegit/gate/access/standings.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { authorizeRepo, may, mayUseName } from "../frame/authorize.ts";
import { type AliasTarget, findAlias, holdsPlainRepos, insertAlias } from "./aliases.queries.ts";
import type { Alias, NewAlias } from "./aliases.shapes.ts";
import { showAlias } from "./aliases.ts";
import { refuseCapture } from "./capture.ts";

export async function addAlias(
  services: Services,
  caller: Caller,
  typed: NewAlias,
): Promise<Alias & { created: true }> {
  const { db } = services;
  const [from, to] = [checkPath(typed.from), checkPath(typed.to)];
  const { scope, names } = await splitAtRealNames(db, from);
  await authorizeOldName(services, caller, from, scope.inCourseId);
  if (!leadsNowhere(await accessFacts(db, ADMIN, { path: from }, { deadlines: false, aliases: false }))) {
    const why = `${from} is a real name, and a real name wins over an alias.`;
    throwRefusal("conflict", why, "Rename what has that name, which leaves an alias behind.");
  }
  const targetIn = await authorizeTarget(services, caller, to);

  return transaction(db, async (tx) => {
    if (scope.inCourseId === null) await refuseCapture(tx, caller, from);
    const id = await insertAlias(tx, scope, names.join("/"), await targetIn(tx)).catch((error) => {
      if (!isDuplicate(error)) throw error;
      throwRefusal("conflict", `${from} is an alias already.`, "Delete that alias first.");
    });
    const alias = await findAlias(tx, id);
    if (!alias) throw new Error(`alias ${id} is missing`);
    const event = { action: "add alias", target: from, courseId: alias.course?.id, detail: JSON.stringify({ to }) };
    await auditChange(tx, caller, event);
    return { ...(await showAlias(tx, alias)), created: true as const };
  });
}

/** A name inside a course is for its instructors. Any other is for the admin, and for a delegate under their prefix. */
async function authorizeOldName(services: Services, caller: Caller, from: RepoPath, inCourseId: number | null) {
  const found = await findStanding(services.db, caller.principal, from.split("/")[0] ?? "", null);
  const standing = found?.course.id === inCourseId ? found : null;
  // Someone who is not a member gets the same refusal whether or not the course exists.
  if (!standing?.role) authorize(services, caller, { on: "names", names: [from], change: true }, null, from);
  if (inCourseId !== null) authorize(services, caller, { on: "course", need: "change" }, standing, from);
}

/** Returns a function that gives the target's columns, since a repository that is not used yet first needs its row. */
async function authorizeTarget(
  services: Services,
  caller: Caller,
  to: RepoPath,
): Promise<(tx: Db) => Promise<AliasTarget>> {
  const { db } = services;
  // If `to` is an alias itself, this gives its target. So the new alias does not depend on that one.
  const found = await accessFacts(db, caller.principal, { path: to }, { deadlines: false });
  const { name, place: standing } = found;
  const namesCourseOrTask = standing && name.split("/").length <= 2 && found.repo?.path !== name;
  if (namesCourseOrTask && (standing.role || may(caller, "change", null))) {
    authorize(services, caller, { on: "course", need: "change" }, standing, to);
    return async () => (standing.task ? { taskId: standing.task.id } : { courseId: standing.course.id });
  }
  if (mayUseName(caller, name, true) && (await holdsPlainRepos(db, name))) return async () => ({ folder: name });

  const { repo, place } = await authorizeRepo(services, caller, { path: to }, "manage");
  return async (tx) => {
    if (repo) return { repoId: repo.id };
    if (!place || !isSlot(place.slot)) throw new Error("no repository for the alias");
    return { repoId: await claimSlot(tx, place, place.slot) };
  };
}
