/** Courses and assignments for an online judge, which names them by UUID. An assignment is a task in `group` mode. */
import type { RefRule } from "@coursegit/core/decision/ref-action";
import type { Standing, TaskStanding } from "@coursegit/core/facts";
import { checkName, quoted } from "@coursegit/core/fields";
import { throwRefusal } from "@coursegit/core/refusal";
import { parseUuid } from "@coursegit/core/uuid";
import { isDuplicate, transaction } from "@coursegit/db/connection";
import { standingById } from "@coursegit/gate/access/standings.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { changeCourse } from "../courses/course-change.ts";
import { insertCourse } from "../courses/courses.queries.ts";
import { refuseShadowedCourse } from "../courses/courses.ts";
import { putMember } from "../courses/members.ts";
import { replaceRuleList } from "../rules/rules.queries.ts";
import { insertTask } from "../tasks/tasks.queries.ts";
import { courseIdOf, taskIdOf } from "./judge.queries.ts";
import { authorizeJudge, requireEmail } from "./users.ts";

export interface AssignmentName {
  course: string;
  assignment: string;
}

interface Named {
  name: string;
  uuid: string;
}

/** Every assignment gets this rule: students may neither force-push nor delete a branch. */
const KEEP_HISTORY: Omit<RefRule, "id"> = {
  effect: "deny",
  changes: ["rewind", "delete"],
  pattern: "refs/heads/*",
  role: "student",
  userId: null,
  groupId: null,
};

function unknown(kind: string, uuid: string): never {
  throwRefusal("not-found", `There is no ${kind} ${quoted(uuid)}.`, "Create it first.");
}

function refuseDuplicate(kind: string, { name, uuid }: Named): (error: unknown) => never {
  return (error) => {
    if (!isDuplicate(error)) throw error;
    throwRefusal(
      "invalid",
      `Another ${kind} has the name ${name} or the UUID ${uuid}.`,
      "Choose another, or delete that one.",
    );
  };
}

export async function judgeCourse(services: Services, caller: Caller, typed: string): Promise<Standing> {
  authorizeJudge(services, caller);
  const uuid = parseUuid(typed);
  const id = uuid && (await courseIdOf(services.db, uuid));
  return (id && (await standingById(services.db, caller.principal, id, null))) || unknown("course", typed);
}

export async function judgeAssignment(services: Services, caller: Caller, name: AssignmentName): Promise<TaskStanding> {
  const { course } = await judgeCourse(services, caller, name.course);
  const uuid = parseUuid(name.assignment);
  const id = uuid && (await taskIdOf(services.db, course.id, uuid));
  const standing = id ? await standingById(services.db, caller.principal, course.id, id) : null;
  return standing?.task ? { ...standing, task: standing.task } : unknown("assignment", name.assignment);
}

export async function addJudgeCourse(services: Services, caller: Caller, given: Named): Promise<void> {
  authorizeJudge(services, caller);
  const name = checkName("course", given.name);
  const columns = { title: given.name, uuid: parseUuid(given.uuid), timezone: services.settings.judge?.timezone };
  await transaction(services.db, async (tx) => {
    const courseId = await insertCourse(tx, name, columns);
    await refuseShadowedCourse(tx, name, "invalid");
    await auditChange(tx, caller, { action: "add course", target: name, courseId, detail: JSON.stringify(columns) });
  }).catch(refuseDuplicate("course", given));
}

export async function addAssignment(services: Services, caller: Caller, course: string, given: Named): Promise<void> {
  const standing = await judgeCourse(services, caller, course);
  const name = checkName("task", given.name);
  const changes = { title: given.name, mode: "group", uuid: parseUuid(given.uuid), uuidAsGiven: given.uuid } as const;
  await changeCourse(services, caller, standing, { action: "add task", name, changes }, async (tx) => {
    const taskId = await insertTask(tx, standing.course.id, name, changes).catch(refuseDuplicate("assignment", given));
    await replaceRuleList(tx, { taskId }, [KEEP_HISTORY]);
  });
}

export async function addInstructor(services: Services, caller: Caller, uuid: string, email: string): Promise<void> {
  const { course } = await judgeCourse(services, caller, uuid);
  const { login } = await requireEmail(services.db, email);
  await putMember(services, caller, { course: course.name, login }, { role: "instructor" });
}
