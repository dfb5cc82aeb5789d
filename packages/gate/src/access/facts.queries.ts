/** Gathers the facts that `decide` needs about a caller and a repository. Nothing here allows or refuses. */
import type { Extension } from "@coursegit/core/deadlines";
import { decide } from "@coursegit/core/decision/decide";
import {
  type Facts,
  isSlot,
  type NoSlot,
  type Owner,
  type PlaceInCourse,
  type Principal,
  type Slot,
  type Standing,
} from "@coursegit/core/facts";
import { isRepoId, NO_TASK, type RepoPath, SOURCE } from "@coursegit/core/names";
import { ownSlot } from "@coursegit/core/places";
import { type Db, oncePerPool } from "@coursegit/db/connection";
import { extensions, members } from "@coursegit/db/schema/courses";
import { users } from "@coursegit/db/schema/users";
import { and, eq, type SQL, sql } from "drizzle-orm";
import { followAliases, leadsNowhere } from "./follow-aliases.ts";
import { deletedStudents, studentName } from "./owners.queries.ts";
import { type RepoRow, repoRowAt, repoRowById, slotKey } from "./repo-rows.queries.ts";
import { findStanding, standingById, userIdOf } from "./standings.queries.ts";
import { findTeam, followsGroups, teamName, teamsOf } from "./team-access.queries.ts";

export type RepoName = { path: RepoPath } | { id: string };

/**
 * Extensions do not affect who may read, so a read can save their query with `deadlines: false`. With `aliases: false`,
 * only real names count.
 */
export async function accessFacts(
  db: Db,
  principal: Principal,
  target: RepoName,
  { deadlines = true, aliases = true } = {},
): Promise<Facts> {
  const lookUp = (name: RepoName) => factsByRealName(db, principal, name, deadlines);
  const facts = await lookUp(target);
  if (!aliases || !("path" in target) || !leadsNowhere(facts)) return facts;
  const moved = await followAliases(db, target.path, lookUp);
  // Someone who may not see the target gets the facts of the name that they typed, as if there were no alias.
  return moved && !isHidden(moved) ? { ...moved, movedFrom: target.path } : facts;
}

/** Whether the caller is not to know that this exists. A student may know of a task that is not open yet. */
function isHidden(facts: Facts): boolean {
  const verdict = decide(facts, "read", new Date());
  return verdict.kind === "refused" && (verdict.code === "not-found" || verdict.code === "unauthenticated");
}

async function factsByRealName(db: Db, principal: Principal, target: RepoName, deadlines: boolean): Promise<Facts> {
  const name = "path" in target ? target.path : target.id;
  const userId = userIdOf(principal);
  const nowhere: Facts = { principal, name, place: null, repo: null, acl: null, extensions: [] };

  let place = "path" in target ? await placeAtPath(db, principal, target.path) : null;
  const slot = place && isSlot(place.slot) ? slotKey(place, place.slot) : null;
  const row =
    "path" in target ? await repoRowAt(db, target.path, slot, userId) : await repoRowById(db, target.id, userId);
  if (row && !isRepoId(row.id)) return nowhere;
  if (row && ("id" in target || row.path === name)) {
    place = await placeOfRow(db, principal, row);
    // The repository's course or task has been deleted, so it is treated as missing.
    if (row.courseId !== null && !place) return nowhere;
  }
  return {
    ...nowhere,
    place,
    repo: row && { id: row.id, path: row.path, public: row.public, policy: row.policy, hasFileLocks: row.hasFileLocks },
    acl: row?.acl ?? null,
    extensions: place && deadlines ? await extensionsOf(db, place, userId) : [],
  };
}

async function placeAtPath(db: Db, principal: Principal, path: RepoPath): Promise<PlaceInCourse | null> {
  const [courseName = "", taskName = NO_TASK, ownerName, ...rest] = path.split("/");
  if (rest.length > 0) return null;
  const standing = await findStanding(db, principal, courseName, taskName === NO_TASK ? null : taskName);
  if (!standing) return null;
  const groups = await callersGroups(db, principal, standing);
  const slot =
    ownerName === undefined ? ownSlot(principal, standing, groups) : await namedSlot(db, standing, ownerName);
  return { slot, owns: owns(principal, slot, groups), ...standing };
}

async function placeOfRow(
  db: Db,
  principal: Principal,
  { courseId, taskId, kind, ownerId }: RepoRow,
): Promise<PlaceInCourse | null> {
  const standing = courseId === null ? null : await standingById(db, principal, courseId, taskId);
  if (!standing || kind === null) return null;
  if (kind === "source" || kind === "shared") return { ...standing, slot: { kind }, owns: false };
  if (ownerId === null) return null;
  const slot: Owner = { kind, id: ownerId, name: await ownerName(db, principal, standing, { kind, id: ownerId }) };
  return { ...standing, slot, owns: owns(principal, slot, await callersGroups(db, principal, standing)) };
}

async function ownerName(db: Db, principal: Principal, standing: Standing, { kind, id }: Omit<Owner, "name">) {
  if (kind === "user" && principal.kind === "user" && principal.id === id) return principal.login;
  const name = await (kind === "user" ? studentName(db, standing, id) : teamName(db, standing, id));
  return name ?? `(deleted ${kind} ${id})`;
}

async function callersGroups(db: Db, principal: Principal, standing: Standing): Promise<Owner[]> {
  const { mode } = standing.task ?? standing.course;
  return mode === "group" && standing.role === "student" ? teamsOf(db, userIdOf(principal), standing) : [];
}

function owns(principal: Principal, slot: Slot | NoSlot, groups: Owner[]): boolean {
  if (slot.kind === "group") return groups.some((group) => group.id === slot.id);
  return slot.kind === "user" && slot.id === userIdOf(principal);
}

async function namedSlot(db: Db, standing: Standing, name: string): Promise<Slot | NoSlot> {
  if (name === SOURCE) return { kind: "source" };
  const { mode } = standing.task ?? standing.course;
  const owner =
    mode === "group"
      ? await findTeam(db, standing, name)
      : mode === "individual"
        ? await findStudent(db, standing, name)
        : null;
  return owner ?? { kind: "nobody" };
}

/** A student of the course, or a former one who left work behind. */
async function findStudent(db: Db, standing: Standing, login: string): Promise<Owner | null> {
  const [row] = await db
    .select({ id: users.id, role: members.role })
    .from(users)
    .leftJoin(members, and(eq(members.userId, users.id), eq(members.courseId, standing.course.id)))
    .where(eq(users.login, login));
  if (!row) return (await deletedStudents(db, standing)).find(({ name }) => name === login) ?? null;
  const owner: Owner = { kind: "user", id: row.id, name: login };
  return row.role === "student" || (await repoRowAt(db, null, slotKey(standing, owner), 0)) ? owner : null;
}

const asked = { task: sql.placeholder("task"), user: sql.placeholder("user"), group: sql.placeholder("group") };

const extensionQuery = (teammates: SQL) =>
  oncePerPool((db) => {
    const { dueAt, closesAt, days, taskId, userId, groupId } = extensions;
    return db
      .select({ dueAt, closesAt, days })
      .from(extensions)
      .where(
        sql`${taskId} = ${asked.task} AND (${userId} = ${asked.user} OR ${groupId} = ${asked.group} OR ${userId} IN ${teammates})`,
      )
      .prepare();
  });
const byGroup = extensionQuery(sql`(SELECT user_id FROM group_members WHERE group_id = ${asked.group})`);
const byTeam = extensionQuery(
  sql`(SELECT user_id FROM team_members WHERE task_id = ${asked.task} AND group_id = ${asked.group})`,
);

/**
 * In a shared repository the caller's own extensions apply. Elsewhere the owner's do, which for a group include those
 * of its members.
 */
async function extensionsOf(db: Db, { task, slot }: PlaceInCourse, callerId: number): Promise<Extension[]> {
  const user = slot.kind === "user" ? slot.id : slot.kind === "shared" ? callerId : null;
  const group = slot.kind === "group" ? slot.id : null;
  if (!task || !(user || group)) return [];
  return (followsGroups(task) ? byGroup : byTeam)(db).execute({ task: task.id, user, group });
}
