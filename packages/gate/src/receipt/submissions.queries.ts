/** Reads what was pushed for a task. Each query gives a few rows for an owner, however much they have pushed. */
import type { Task } from "@coursegit/core/facts";
import { NO_COMMIT } from "@coursegit/core/refs";
import type { Db } from "@coursegit/db/connection";
import { starterVersions } from "@coursegit/db/schema/courses";
import { pushes } from "@coursegit/db/schema/record";
import { repos } from "@coursegit/db/schema/repos";
import { and, desc, eq, inArray, isNotNull, lte, max, ne, type SQL, sql } from "drizzle-orm";

export interface TaskPush {
  id: number;
  requestId: string;
  repoId: string;
  userId: number | null;
  login: string;
  ref: string;
  commit: string;
  pushedAt: Date;
  /** The commit is a version of the starter code, with nothing on top. */
  untouched: boolean;
}

export interface PushFilter {
  until?: Date | null;
  repoIds?: string[];
  userIds?: number[];
}

/** How many of an owner's branches are looked at, and how many of their tags: those that were pushed to last. */
const MAX_BRANCHES = 5;

const TO_BRANCH = sql`${pushes.ref} LIKE 'refs/heads/%'`;
/** Every ref but git's notes, which are not files of the student's work. */
const MAY_HOLD_WORK = sql`${pushes.ref} NOT LIKE 'refs/notes/%'`;
const NO_DELETION = ne(pushes.afterCommit, NO_COMMIT);
/**
 * Whether a push went to the branch that counts as the submission. If staff have chosen a branch, all pushes to it
 * count, also those from before the choice. The query must join `repos`.
 */
const TO_COUNTING_BRANCH = sql`IFNULL(${pushes.ref} = ${repos.branchChosen}, ${pushes.onDefaultBranch})`;

function matching(task: Task, { until, repoIds, userIds }: PushFilter, ...more: SQL[]): SQL | undefined {
  return and(
    eq(pushes.taskId, task.id),
    until ? lte(pushes.pushedAt, until) : undefined,
    repoIds && inArray(pushes.repoId, repoIds),
    userIds && inArray(pushes.userId, userIds),
    ...more,
  );
}

const BY_STUDENT = eq(pushes.byStudent, true);
const ownerColumns = (task: Task) => (task.mode === "shared" ? [pushes.repoId, pushes.userId] : [pushes.repoId]);

const isStarter = (task: Task): SQL =>
  sql`EXISTS (SELECT 1 FROM ${starterVersions} v WHERE v.task_id = ${task.id} AND v.commit_id = ${pushes.afterCommit})`;

function pushColumns(task: Task) {
  const { id, requestId, repoId, userId, login, ref, afterCommit: commit, pushedAt } = pushes;
  return { id, requestId, repoId, userId, login, ref, commit, pushedAt, untouched: isStarter(task).mapWith(Boolean) };
}

function lastOfEachOwner(db: Db, task: Task, where: SQL | undefined): Promise<TaskPush[]> {
  const last = db
    .select({ id: max(pushes.id).as("last_id") })
    .from(pushes)
    .leftJoin(repos, eq(repos.id, pushes.repoId))
    .where(where)
    .groupBy(...ownerColumns(task))
    .as("last");
  return db.select(pushColumns(task)).from(last).innerJoin(pushes, eq(pushes.id, last.id));
}

/** The last push by a student to the branch that counts: of each repository or, in a shared one, of each student. */
export function lastStudentPushes(db: Db, task: Task, filter: PushFilter): Promise<TaskPush[]> {
  return lastOfEachOwner(db, task, matching(task, filter, BY_STUDENT, TO_COUNTING_BRANCH, NO_DELETION));
}

/** The last push by someone who is not a student: to the branch that counts, or to any. */
export function lastStaffPushes(db: Db, task: Task, filter: PushFilter, to: "counting" | "any"): Promise<TaskPush[]> {
  const branch = to === "counting" ? TO_COUNTING_BRANCH : TO_BRANCH;
  return lastOfEachOwner(db, task, matching(task, filter, eq(pushes.byStudent, false), branch, NO_DELETION));
}

/** Where students left each branch and tag that they have not deleted, newest first. */
export function lastRefPushes(db: Db, task: Task, filter: PushFilter): Promise<TaskPush[]> {
  const last = db
    .select({ id: max(pushes.id).as("last_id") })
    .from(pushes)
    .where(matching(task, filter, BY_STUDENT, MAY_HOLD_WORK))
    .groupBy(...ownerColumns(task), pushes.ref)
    .as("last");
  const recency = sql`ROW_NUMBER() OVER (PARTITION BY ${sql.join([...ownerColumns(task), TO_BRANCH], sql`, `)} ORDER BY ${pushes.id} DESC)`;
  const ranked = db
    .select({ id: sql`${pushes.id}`.as("ranked_id"), recency: recency.as("recency") })
    .from(last)
    .innerJoin(pushes, eq(pushes.id, last.id))
    .where(NO_DELETION)
    .as("ranked");
  return db
    .select(pushColumns(task))
    .from(ranked)
    .innerJoin(pushes, eq(pushes.id, ranked.id))
    .where(lte(ranked.recency, MAX_BRANCHES))
    .orderBy(desc(pushes.id));
}

/** Each owner's last push of work to a ref that they have since deleted, or put back at the starter code. */
export function lastTakenBackPushes(db: Db, task: Task, filter: PushFilter): Promise<TaskPush[]> {
  const ofEachRef = db
    .select({
      lastId: max(pushes.id).as("last_id"),
      workId: sql`MAX(CASE WHEN ${NO_DELETION} AND NOT ${isStarter(task)} THEN ${pushes.id} END)`.as("work_id"),
    })
    .from(pushes)
    .where(matching(task, filter, BY_STUDENT, MAY_HOLD_WORK))
    .groupBy(...ownerColumns(task), pushes.ref)
    .as("of_each_ref");
  const last = db
    .select({ id: max(pushes.id).as("taken_id") })
    .from(ofEachRef)
    .innerJoin(pushes, eq(pushes.id, ofEachRef.workId))
    .where(ne(pushes.id, ofEachRef.lastId))
    .groupBy(...ownerColumns(task))
    .as("last");
  return db.select(pushColumns(task)).from(last).innerJoin(pushes, eq(pushes.id, last.id));
}

/** Each student who has pushed to each repository, with the login that they last did so under. */
export function studentPushers(db: Db, task: Task, filter: PushFilter) {
  const last = db
    .select({ id: max(pushes.id).as("last_id") })
    .from(pushes)
    .where(matching(task, filter, BY_STUDENT))
    .groupBy(pushes.repoId, pushes.userId)
    .as("last");
  const { repoId, userId, login } = pushes;
  return db.select({ repoId, userId, login }).from(last).innerJoin(pushes, eq(pushes.id, last.id)).orderBy(login);
}

/** The branch that staff have chosen to count, by repository ID. */
export async function chosenBranches(db: Db, task: Task, { repoIds }: PushFilter): Promise<Map<string, string | null>> {
  const rows = await db
    .select({ id: repos.id, ref: repos.branchChosen })
    .from(repos)
    .where(and(eq(repos.taskId, task.id), isNotNull(repos.branchChosen), repoIds && inArray(repos.id, repoIds)));
  return new Map(rows.map(({ id, ref }) => [id, ref]));
}
