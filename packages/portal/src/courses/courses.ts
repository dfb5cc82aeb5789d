/** Makes, changes and lists courses. */

import type { ManagementAction } from "@coursegit/core/decision/management";
import { type Role, sealOf } from "@coursegit/core/facts";
import { checkName, checkText, checkTimeZone } from "@coursegit/core/fields";
import type { Page, PageRequest } from "@coursegit/core/paging";
import { prefixesOf } from "@coursegit/core/prefixes";
import { type RefusalCode, throwRefusal } from "@coursegit/core/refusal";
import { type Db, upserting } from "@coursegit/db/connection";
import { authorize } from "@coursegit/gate/access/authorize";
import { findStanding, roleIn, userIdOf } from "@coursegit/gate/access/standings.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { refuseCapture } from "../aliases/capture.ts";
import { authorizeCourse, may } from "../frame/authorize.ts";
import { refuseStrandingWork } from "./course-change.ts";
import { plainPathUnder } from "./course-repos.queries.ts";
import {
  type CourseRow,
  findCourse,
  insertCourse,
  lockCourse,
  pageOfCourses,
  updateCourse,
} from "./courses.queries.ts";
import type { CourseChanges } from "./courses.shapes.ts";
import { setRole } from "./members.queries.ts";

/** With the caller's role in it. */
export type ShownCourse = CourseRow & { role: Role | null };

async function requireCourse(db: Db, id: number): Promise<CourseRow> {
  return (
    (await findCourse(db, id)) ?? throwRefusal("not-found", "This course has just been deleted.", "Restore it first.")
  );
}

export async function getCourse(services: Services, caller: Caller, name: string): Promise<ShownCourse> {
  const { course, role } = await authorizeCourse(services, caller, name, "view");
  return { ...(await requireCourse(services.db, course.id)), role };
}

export async function listCourses(services: Services, caller: Caller, page: PageRequest): Promise<Page<ShownCourse>> {
  authorize(services, caller, { on: "self" });
  const member = may(caller, "view", null) ? null : userIdOf(caller.principal);
  // Apply the seal in the query. Filtering afterwards could leave a hidden course's name in the next page's cursor.
  const only = sealOf(caller.principal)?.map(({ courseId }) => courseId);
  const { items, next } = await pageOfCourses(services.db, member, prefixesOf(caller.principal), page, only);
  const visible = (course: ShownCourse) =>
    may(caller, "view", { course, task: null, role: course.role, assigned: true });
  const withRoles = items.map((course) => ({ ...course, role: roleIn(course.name, caller.principal, course.role) }));
  return { items: withRoles.filter(visible), next };
}

export async function putCourse(
  services: Services,
  caller: Caller,
  typed: string,
  changes: CourseChanges,
): Promise<ShownCourse & { created: boolean }> {
  const { principal } = caller;
  const name = checkName("course", typed);
  const standing = await findStanding(services.db, principal, name, null);
  const role = standing?.role ?? null;
  const takeName: ManagementAction = { on: "names", names: [name], change: true };
  // Someone who is not a member gets the same refusal whether or not the course exists.
  authorize(services, caller, role ? { on: "course", need: "change" } : takeName, standing, name);
  checkText("title", changes.title);
  checkTimeZone(changes.timezone);

  return upserting(services.db, async (tx) => {
    const before = await lockCourse(tx, name);
    if (role && before?.id !== standing?.course.id) authorize(services, caller, takeName, null, name);
    if (before && changes.mode && changes.mode !== before.mode) {
      const place = { courseId: before.id, taskId: null, mode: before.mode };
      await refuseStrandingWork(tx, place, `Changing the mode of ${name} from ${before.mode} to ${changes.mode}`);
    }
    const courseId = before?.id ?? (await insertCourse(tx, name, changes));
    if (before) await updateCourse(tx, courseId, changes);
    else {
      await refuseShadowedCourse(tx, name);
      await refuseCapture(tx, caller, name);
      if (principal.kind === "user") await setRole(tx, courseId, principal.id, "instructor");
    }
    const action = before ? "change course" : "add course";
    await auditChange(tx, caller, { action, target: name, courseId, detail: JSON.stringify(changes) });
    return { ...(await requireCourse(tx, courseId)), role: roleIn(name, principal, role), created: !before };
  });
}

/**
 * Refuses a course name that a plain repository's path starts with, since that path would hide the course's
 * repositories. Call it after writing the course. `refuseShadowingPath` is likewise called after writing a path, so
 * when both are written at once, one of them sees the other.
 */
export async function refuseShadowedCourse(tx: Db, name: string, code: RefusalCode = "conflict"): Promise<void> {
  const path = await plainPathUnder(tx, name);
  if (path === null) return;
  const why = `The name ${name} is taken: the plain repository ${path} would shadow the course's names.`;
  throwRefusal(code, why, "Give that repository another path, or the course another name.");
}
