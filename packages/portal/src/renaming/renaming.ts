/** A new name for a user, course, task or group. No data moves, and the old name stays as an alias. */

import { ANY } from "@coursegit/core/aliases";
import { checkName } from "@coursegit/core/fields";
import { standingName } from "@coursegit/core/places";
import { throwRefusal } from "@coursegit/core/refusal";
import { cloneUrls } from "@coursegit/core/settings";
import { type Db, isDuplicate, transaction } from "@coursegit/db/connection";
import { OUTSIDE_COURSES } from "@coursegit/gate/access/aliases.queries";
import { authorize } from "@coursegit/gate/access/authorize";
import type { Caller } from "@coursegit/gate/identity/caller";
import { lockUser } from "@coursegit/gate/identity/users.queries";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { noSuchUser } from "../accounts/users.ts";
import { leaveAlias } from "../aliases/aliases.queries.ts";
import { refuseCapture } from "../aliases/capture.ts";
import { changeCourse } from "../courses/course-change.ts";
import { lockCourse } from "../courses/courses.queries.ts";
import { refuseShadowedCourse } from "../courses/courses.ts";
import { type GroupName, requireGroup } from "../courses/groups.ts";
import { authorizeCourse, authorizeCourseOrTask, authorizeTask, type TaskName } from "../frame/authorize.ts";
import { findTask } from "../tasks/tasks.queries.ts";
import { reposNamedAfter, setCourseName, setGroupNames, setLogin, setTaskName, taskNames } from "./renaming.queries.ts";
import type { Renamed } from "./renaming.shapes.ts";

interface NameChange {
  from: string;
  to: string;
}

const KEEP_OWNER = "If a clone's address ends in a student's or a team's name, keep that ending in the new address.";

function describeRename({ settings }: Services, names: NameChange, paths: NameChange[], notes: string[]): Renamed {
  const clones = paths.map((path) => {
    const { http, ssh } = cloneUrls(settings, path.to);
    return { ...path, http: `git remote set-url origin ${http}`, ssh: `git remote set-url origin ${ssh}` };
  });
  return {
    ...names,
    clones,
    notes: [`Existing clones keep working until something else gets the name ${names.from}.`, ...notes],
  };
}

function checkNewName(kind: "login" | "course" | "task" | "group", from: string, typed: string): string {
  const to = checkName(kind, typed);
  if (to === from)
    throwRefusal("invalid", `${from} has that name already.`, "Names are the same in upper and lower case.");
  return to;
}

function refuseTaken(why: string): (error: unknown) => never {
  return (error) => {
    if (!isDuplicate(error)) throw error;
    throwRefusal("conflict", why, "Choose another name, or rename that one first.");
  };
}

/** Runs `rename`, and compares the paths of the owner's repositories before and after. */
async function pathsMovedBy(
  tx: Db,
  kind: "user" | "group",
  id: number,
  rename: () => Promise<void>,
): Promise<NameChange[]> {
  const before = new Map((await reposNamedAfter(tx, kind, id)).map((repo) => [repo.id, repo.path]));
  await rename();
  return (await reposNamedAfter(tx, kind, id)).flatMap(({ id: repoId, path: to }) => {
    const from = before.get(repoId);
    return from && to && from !== to ? [{ from, to }] : [];
  });
}

export async function renameUser(services: Services, caller: Caller, login: string, typed: string): Promise<Renamed> {
  const from = checkName("login", login);
  authorize(services, caller, { on: "site" }, null, from);
  const to = checkNewName("login", from, typed);
  const paths = await transaction(services.db, async (tx) => {
    const { id } = (await lockUser(tx, from)) ?? noSuchUser(from);
    await auditChange(tx, caller, { action: "rename user", target: from, detail: JSON.stringify({ to, user: id }) });
    const anywhere = `${ANY}/${ANY}/`;
    await leaveAlias(tx, OUTSIDE_COURSES, { from: anywhere + from, to: anywhere + to }, { userId: id });
    return pathsMovedBy(tx, "user", id, () => setLogin(tx, id, to).catch(refuseTaken(`There is a user ${to}.`)));
  });
  const signIn = services.settings.passwordUrl
    ? `Keys and tokens keep working. The password service is asked about ${to}, so it must know that login.`
    : `The password, keys and tokens keep working, with the login ${to}.`;
  return describeRename(services, { from, to }, paths, [
    signIn,
    `Branches that they have pushed under the old login, like personal/${from}/NAME, stay theirs.`,
    `The old login no longer signs in. In a clone's address that has ${from}@, write ${to}@.`,
  ]);
}

/**
 * Only the admin and a delegate may rename a course, as only they may make one. An instructor could otherwise take a
 * name that another course has given up, and receive its students' pushes.
 */
export async function renameCourse(services: Services, caller: Caller, name: string, typed: string): Promise<Renamed> {
  const standing = await authorizeCourse(services, caller, name, "view");
  const { id, name: from } = standing.course;
  authorize(services, caller, { on: "names", names: [from], change: true }, standing, from);
  const to = checkNewName("course", from, typed);
  authorize(services, caller, { on: "names", names: [from, to], change: true }, standing, from);
  const tasks = await changeCourse(
    services,
    caller,
    standing,
    { action: "rename course", changes: { to } },
    async (tx) => {
      if ((await lockCourse(tx, id))?.name !== from) justChanged(from);
      await setCourseName(tx, id, to).catch(refuseTaken(`There is a course ${to}.`));
      await refuseShadowedCourse(tx, to);
      await refuseCapture(tx, caller, to);
      await leaveAlias(tx, OUTSIDE_COURSES, { from, to }, { courseId: id });
      return taskNames(tx, id);
    },
  );
  const paths = [{ from, to }, ...tasks.map((task) => ({ from: `${from}/${task}`, to: `${to}/${task}` }))];
  return describeRename(services, { from, to }, paths, [KEEP_OWNER]);
}

export async function renameTask(services: Services, caller: Caller, name: TaskName, typed: string): Promise<Renamed> {
  const standing = await authorizeTask(services, caller, name, "change");
  // Taking a name is like making a task, which a token that is limited to one task may not do.
  await authorizeCourse(services, caller, name.course, "change");
  const { course, task } = standing;
  const to = checkNewName("task", task.name, typed);
  const path = { from: standingName(standing), to: `${course.name}/${to}` };
  await changeCourse(services, caller, standing, { action: "rename task", changes: { to } }, async (tx) => {
    if ((await findTask(tx, course.id, task.name))?.id !== task.id) justChanged(path.from);
    await setTaskName(tx, task.id, to).catch(refuseTaken(`${course.name} has a task ${to}.`));
    await leaveAlias(tx, { inCourseId: course.id, inTaskId: null }, { from: task.name, to }, { taskId: task.id });
  });
  return describeRename(services, { from: task.name, to }, [path], [KEEP_OWNER]);
}

export async function renameGroup(
  services: Services,
  caller: Caller,
  name: GroupName,
  typed: string,
): Promise<Renamed> {
  const standing = await authorizeCourseOrTask(services, caller, name, "change");
  const from = checkName("group", name.group);
  const to = checkNewName("group", from, typed);
  const event = { action: "rename group", name: from, changes: { to } };
  const paths = await changeCourse(services, caller, standing, event, async (tx) => {
    const { id } = await requireGroup(tx, standing, from);
    const taken = refuseTaken(`${standingName(standing)} has a group ${to}.`);
    return pathsMovedBy(tx, "group", id, () => setGroupNames(tx, [{ id, to }]).catch(taken));
  });
  return describeRename(services, { from, to }, paths, []);
}

function justChanged(name: string): never {
  throwRefusal("conflict", `${name} has just been renamed or deleted.`, "Check its name, and try again.");
}
