/**
 * Repositories for an online judge. Each is stored as a group of the assignment's task: its owners are the group's
 * members, and its deadline (`ddl`) is the group's extension.
 */
import type { Owner, TaskStanding } from "@coursegit/core/facts";
import { checkName, quoted } from "@coursegit/core/fields";
import { parseOwnerName, type RepoPath } from "@coursegit/core/names";
import { slotPath, standingName } from "@coursegit/core/places";
import { throwRefusal } from "@coursegit/core/refusal";
import { cloneUrls } from "@coursegit/core/settings";
import { parseTypedTime } from "@coursegit/core/typed-time";
import type { Db } from "@coursegit/db/connection";
import { claimSlot, repoRowAt, slotKey } from "@coursegit/gate/access/repo-rows.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { findMember } from "../accounts/member-profiles.queries.ts";
import { changeCourse } from "../courses/course-change.ts";
import { addGroupMembers, findGroupIn, insertGroup, removeGroup } from "../courses/groups.queries.ts";
import { checkOwnGroups, scopeOf } from "../courses/groups.ts";
import { setRole } from "../courses/members.queries.ts";
import { changeDeletedAt } from "../deletion/deletion.queries.ts";
import { setExtension } from "../tasks/extensions.queries.ts";
import { type AssignmentName, judgeAssignment } from "./courses.ts";
import { findJudgeGroup, insertJudgeGroup } from "./judge.queries.ts";
import { requireEmail } from "./users.ts";

interface JudgeRepoName extends AssignmentName {
  repo: string;
}

interface NewJudgeRepo {
  name: string;
  /** E-mail addresses. */
  owners: string[];
  ddl: string;
  additionalData: string | null;
}

interface JudgeRepo {
  name: string;
  path: RepoPath;
  sshUrl: string;
}

/**
 * The range of a DATETIME column. A judge may write "never" as the year 9999, which a time zone can push out of range.
 */
const [EARLIEST, LATEST] = [Date.UTC(1000, 0, 1), Date.UTC(9999, 11, 31)];

function parseDdl(ddl: string, zone: string): Date {
  if (!/^\d{4}-\d\d-\d\d([T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d))?$/i.test(ddl)) {
    const next = "Write it like 2027-03-05T23:59:00+08:00, or 2027-03-05 for the end of that day.";
    throwRefusal("invalid", `The ddl ${quoted(ddl)} is neither an RFC 3339 time nor a date.`, next);
  }
  // oj-backend sends only the deadline's date, in UTC. East of Greenwich that day ends in the course's zone while the
  // deadline may still be to come, so take the later of the two ends. A time with an offset gives the same result in
  // both zones.
  const end = Math.max(...[zone, "UTC"].map((one) => parseTypedTime(ddl, one).getTime()));
  return new Date(Math.max(EARLIEST, Math.min(end, LATEST)));
}

function show({ settings }: Services, { course, task }: TaskStanding, group: Owner): JudgeRepo {
  const path = slotPath(course.name, task.name, group) as RepoPath;
  return { name: group.name, path, sshUrl: cloneUrls(settings, path).ssh };
}

async function requireGroup(db: Db, assignment: TaskStanding, typed: string): Promise<Owner> {
  const name = parseOwnerName(typed);
  const group = name && (await findJudgeGroup(db, scopeOf(assignment), name));
  if (!group)
    throwRefusal("not-found", `${standingName(assignment)} has no repository ${quoted(typed)}.`, "Create it first.");
  return group;
}

export async function getJudgeRepo(services: Services, caller: Caller, name: JudgeRepoName): Promise<JudgeRepo> {
  const assignment = await judgeAssignment(services, caller, name);
  const group = await requireGroup(services.db, assignment, name.repo);
  // Answer with the name that the judge gave, even if staff have renamed the group since.
  return { ...show(services, assignment, group), name: name.repo.toLowerCase() };
}

export async function addJudgeRepo(
  services: Services,
  caller: Caller,
  within: AssignmentName,
  given: NewJudgeRepo,
): Promise<JudgeRepo> {
  const assignment = await judgeAssignment(services, caller, within);
  const { course, task } = assignment;
  const name = checkName("group", given.name);
  const ddl = parseDdl(given.ddl, course.timezone);
  const owners = new Map<number, string>();
  for (const email of new Set(given.owners)) {
    const { id, login } = await requireEmail(services.db, email);
    owners.set(id, login);
  }
  const event = { action: "add repo", name, changes: { owners: [...owners.values()], ddl } };
  return changeCourse(services, caller, assignment, event, async (tx) => {
    const scope = scopeOf(assignment);
    if ((await findGroupIn(tx, scope, name)) || (await findJudgeGroup(tx, scope, name))) {
      throwRefusal(
        "conflict",
        `${standingName(assignment)}/${name} exists.`,
        "Choose another name, or delete that one.",
      );
    }
    await checkOwnGroups(tx, assignment);
    for (const [id, login] of owners) {
      if (!(await findMember(tx, course.id, login))) await setRole(tx, course.id, id, "student");
    }
    const group: Owner = { kind: "group", id: await insertGroup(tx, scope, name), name };
    await addGroupMembers(tx, group.id, [...owners.keys()]);
    await insertJudgeGroup(tx, group.id, given.additionalData);
    await setExtension(tx, task.id, group, { dueAt: ddl, closesAt: ddl, days: null });
    await claimSlot(tx, assignment, group);
    return show(services, assignment, group);
  });
}

/** Deletes the group too. Otherwise a member's next clone would make an empty repository of the same name. */
export async function deleteJudgeRepo(services: Services, caller: Caller, name: JudgeRepoName): Promise<void> {
  const assignment = await judgeAssignment(services, caller, name);
  await changeCourse(services, caller, assignment, { action: "delete group", name: name.repo }, async (tx) => {
    const group = await requireGroup(tx, assignment, name.repo);
    const row = await repoRowAt(tx, null, slotKey(assignment, group), 0);
    await removeGroup(tx, group.id);
    if (!row) return;
    await changeDeletedAt(tx, { kind: "repo", id: row.id }, null, new Date());
    const target = show(services, assignment, group).path;
    await auditChange(tx, caller, { action: "delete repo", target, courseId: assignment.course.id, repoId: row.id });
  });
}
