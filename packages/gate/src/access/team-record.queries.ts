/** Keeps the tables `teams` and `team_members` up to date, by the rules in core/teams.ts. */
import { effectiveDeadlines, isDue } from "@coursegit/core/deadlines";
import { byLogin, currentTeams, type TaskTeams, type Team, type TeamFacts } from "@coursegit/core/teams";
import { batches } from "@coursegit/db/batches";
import { type Db, transaction } from "@coursegit/db/connection";
import { courseGroups, courses, extensions, groupMembers, tasks } from "@coursegit/db/schema/courses";
import { pushes, pushIntents } from "@coursegit/db/schema/record";
import { repos } from "@coursegit/db/schema/repos";
import { teamMembers, teams } from "@coursegit/db/schema/teams";
import { users } from "@coursegit/db/schema/users";
import { and, between, eq, exists, inArray, or, sql } from "drizzle-orm";
import { groupsInUse } from "./standings.queries.ts";

/** Brings a group task's record up to date, and returns it. It writes and locks only if something has changed. */
export async function recordTeams(db: Db, taskId: number): Promise<TaskTeams> {
  const facts = await teamFacts(db, taskId);
  if (!facts) return { teams: [], fixed: false };
  const wanted = currentTeams(facts);
  const isCurrent = wanted.fixed === facts.recorded.fixed && changedIds(facts.recorded, wanted).length === 0;
  return isCurrent ? wanted : changeTeams(db, taskId, (current) => current);
}

/** Stores the teams that `change` returns. The task's row is locked, so nobody else changes them meanwhile. */
export function changeTeams(
  db: Db,
  taskId: number,
  change: (current: TaskTeams, groups: Team[]) => TaskTeams,
): Promise<TaskTeams> {
  return transaction(db, async (tx) => {
    await tx.select({ id: tasks.id }).from(tasks).where(eq(tasks.id, taskId)).for("update");
    const facts = await teamFacts(tx, taskId);
    if (!facts) return { teams: [], fixed: false };
    const wanted = change(currentTeams(facts), facts.groups);
    const wantedById = new Map(wanted.teams.map((team) => [team.id, team]));
    for (const ids of batches(changedIds(facts.recorded, wanted))) {
      for (const table of [teams, teamMembers]) {
        await tx.delete(table).where(and(eq(table.taskId, taskId), inArray(table.groupId, ids)));
      }
      await insertTeams(
        tx,
        taskId,
        ids.flatMap((id) => wantedById.get(id) ?? []),
      );
    }
    await tx.update(tasks).set({ teamsFixed: wanted.fixed }).where(eq(tasks.id, taskId));
    return wanted;
  });
}

async function insertTeams(tx: Db, taskId: number, added: Team[]): Promise<void> {
  if (added.length === 0) return;
  await tx.insert(teams).values(added.map(({ id, name, correction }) => ({ taskId, groupId: id, name, correction })));
  const rows = added.flatMap((team) =>
    team.members.map(({ id, login }) => ({ taskId, groupId: team.id, userId: id, login })),
  );
  for (const batch of batches(rows)) await tx.insert(teamMembers).values(batch);
}

function changedIds(before: TaskTeams, after: TaskTeams): number[] {
  const texts = ({ teams: all }: TaskTeams) =>
    new Map(all.map(({ id, name, correction, members }) => [id, JSON.stringify([name, correction, members])]));
  const [old, wanted] = [texts(before), texts(after)];
  return [...new Set([...old.keys(), ...wanted.keys()])].filter((id) => old.get(id) !== wanted.get(id));
}

/** Null if the task has been purged. */
async function teamFacts(db: Db, taskId: number): Promise<TeamFacts | null> {
  const { courseId, dueAt, closesAt, teamsFixed } = tasks;
  const [task] = await db
    .select({ courseId, dueAt, closesAt, teamsFixed, zone: courses.timezone })
    .from(tasks)
    .innerJoin(courses, eq(courses.id, courseId))
    .where(eq(tasks.id, taskId));
  if (!task) return null;

  const recorded = await recordedRows(db, taskId);
  const groups = await groupRows(db, task.courseId, taskId);
  // Take the time after reading the groups. If the task is not due by then, the groups are certainly from before its
  // deadline.
  const now = new Date();
  const repositories = await repositoryRows(db, task.courseId, taskId);
  const granted = await db.select().from(extensions).where(eq(extensions.taskId, taskId));
  return {
    recorded: { teams: toTeams(recorded), fixed: task.teamsFixed },
    groups: toTeams(groups),
    groupNames: new Map(recorded.flatMap((row) => (row.groupName ? [[row.id, row.groupName]] : []))),
    logins: new Map(recorded.flatMap((row) => (row.userId && row.userLogin ? [[row.userId, row.userLogin]] : []))),
    isDue: isDue(task, now),
    withRepository: new Set(repositories.map((row) => row.groupId)),
    withWork: new Set(repositories.filter((row) => row.hasWork).map((row) => row.groupId)),
    isClosedFor({ id, members }) {
      const own = granted.filter((row) => row.groupId === id || members.some((member) => member.id === row.userId));
      const closing = effectiveDeadlines(task, own, task.zone).closesAt;
      return closing !== null && now > closing;
    },
  };
}

interface MemberRow {
  id: number;
  name: string;
  correction?: string | null;
  userId: number | null;
  login: string | null;
}

function toTeams(rows: MemberRow[]): Team[] {
  const found = new Map<number, Team>();
  for (const { id, name, correction = null, userId, login } of rows) {
    const team = found.get(id) ?? { id, name, members: [], correction };
    if (userId !== null && login !== null) team.members.push({ id: userId, login });
    found.set(id, team);
  }
  return [...found.values()].map((team) => ({ ...team, members: byLogin(team.members) }));
}

function recordedRows(db: Db, taskId: number) {
  const { groupId: id, name, correction } = teams;
  const { userId, login } = teamMembers;
  return db
    .select({ id, name, correction, userId, login, groupName: courseGroups.name, userLogin: users.login })
    .from(teams)
    .leftJoin(courseGroups, eq(courseGroups.id, id))
    .leftJoin(teamMembers, and(eq(teamMembers.taskId, taskId), eq(teamMembers.groupId, id)))
    .leftJoin(users, eq(users.id, userId))
    .where(eq(teams.taskId, taskId))
    .orderBy(id);
}

function groupRows(db: Db, courseId: number, taskId: number) {
  return db
    .select({ id: courseGroups.id, name: courseGroups.name, userId: users.id, login: users.login })
    .from(courseGroups)
    .leftJoin(groupMembers, eq(groupMembers.groupId, courseGroups.id))
    .leftJoin(users, eq(users.id, groupMembers.userId))
    .where(groupsInUse(courseId, taskId))
    .orderBy(courseGroups.id);
}

/** Includes deleted repositories, since they can be restored. */
function repositoryRows(db: Db, courseId: number, taskId: number) {
  const pushed = [pushes, pushIntents].map((table) =>
    exists(db.select({ id: table.id }).from(table).where(eq(table.repoId, repos.id))),
  );
  return db
    .select({ groupId: sql`${repos.ownerId}`.mapWith(Number), hasWork: sql`${or(...pushed)}`.mapWith(Boolean) })
    .from(repos)
    .where(and(eq(repos.courseId, courseId), eq(repos.taskId, taskId), eq(repos.kind, "group")));
}

/** The group tasks whose teams still follow the groups, or only those among them that are due within these times. */
export async function tasksWithOpenTeams(db: Db, due?: { from: Date; to: Date }): Promise<number[]> {
  const isDueThen = due && between(sql`COALESCE(${tasks.dueAt}, ${tasks.closesAt})`, due.from, due.to);
  const rows = await db
    .select({ id: tasks.id })
    .from(tasks)
    .where(and(eq(tasks.mode, "group"), eq(tasks.live, 1), eq(tasks.teamsFixed, false), isDueThen));
  return rows.map((row) => row.id);
}
