/**
 * Finds the teams that a request needs. Until a task is due they are its groups, and from then on the rows of `teams`.
 * See core/teams.ts.
 */
import { isDue } from "@coursegit/core/deadlines";
import type { Owner, Standing, Task } from "@coursegit/core/facts";
import type { Db } from "@coursegit/db/connection";
import { courseGroups, groupMembers } from "@coursegit/db/schema/courses";
import { teamMembers, teams } from "@coursegit/db/schema/teams";
import { and, eq } from "drizzle-orm";
import { repoRowAt, slotKey } from "./repo-rows.queries.ts";
import { findGroup, groupsOf } from "./standings.queries.ts";
import { recordTeams } from "./team-record.queries.ts";

const asOwner = ({ id, name }: { id: number; name: string }): Owner => ({ kind: "group", id, name });

export function followsGroups(task: Task): boolean {
  return !task.teamsFixed && !isDue(task, new Date());
}

/** Whether the recorded teams can be read as they are. Otherwise `recordTeams` has to bring them up to date first. */
function isRecordFinal(task: Task): boolean {
  return task.teamsFixed && isDue(task, new Date());
}

export async function teamsOf(db: Db, userId: number, standing: Standing): Promise<Owner[]> {
  const { task } = standing;
  if (!task || followsGroups(task)) return groupsOf(db, userId, standing);
  const recorded = isRecordFinal(task) ? await recordedTeamsOf(db, task.id, userId) : [];
  if (recorded.length > 0) return recorded;
  const current = (await recordTeams(db, task.id)).teams;
  return current.filter(({ members }) => members.some(({ id }) => id === userId)).map(asOwner);
}

async function recordedTeamsOf(db: Db, taskId: number, userId: number): Promise<Owner[]> {
  const rows = await db
    .select({ id: teams.groupId, name: teams.name })
    .from(teamMembers)
    .innerJoin(teams, and(eq(teams.taskId, taskId), eq(teams.groupId, teamMembers.groupId)))
    .where(and(eq(teamMembers.taskId, taskId), eq(teamMembers.userId, userId)))
    .orderBy(teams.name);
  return rows.map(asOwner);
}

/** Also finds a team whose group has been deleted, if the team is fixed or has a repository. */
export async function findTeam(db: Db, standing: Standing, name: string): Promise<Owner | null> {
  const { task } = standing;
  if (!task) return findGroup(db, standing, name);
  if (!followsGroups(task)) {
    if (!isRecordFinal(task)) await recordTeams(db, task.id);
    return recordedTeam(db, task.id, name);
  }
  const group = await findGroup(db, standing, name);
  if (group) return group;
  const former = await recordedTeam(db, task.id, name);
  return former && (await repoRowAt(db, null, slotKey(standing, former), 0)) ? former : null;
}

async function recordedTeam(db: Db, taskId: number, name: string): Promise<Owner | null> {
  const where = and(eq(teams.taskId, taskId), eq(teams.name, name));
  const [row] = await db.select({ id: teams.groupId, name: teams.name }).from(teams).where(where);
  return row ? asOwner(row) : null;
}

export async function teamName(db: Db, { task }: Standing, groupId: number): Promise<string | null> {
  const [group] = await db.select({ name: courseGroups.name }).from(courseGroups).where(eq(courseGroups.id, groupId));
  if (!task || (group && followsGroups(task))) return group?.name ?? null;
  const where = and(eq(teams.taskId, task.id), eq(teams.groupId, groupId));
  const [team] = await db.select({ name: teams.name }).from(teams).where(where);
  return (team ?? group)?.name ?? null;
}

/**
 * Call it before a team's push is stored. It records the team's members now, because the deadline may come before the
 * gate's next regular look at the groups.
 */
export async function recordTeamOfPush(db: Db, task: Task, groupId: number): Promise<void> {
  if (task.teamsFixed) return;
  const [inGroup, inTeam] = await Promise.all([
    db.select({ id: groupMembers.userId }).from(groupMembers).where(eq(groupMembers.groupId, groupId)),
    db
      .select({ id: teamMembers.userId })
      .from(teamMembers)
      .where(and(eq(teamMembers.taskId, task.id), eq(teamMembers.groupId, groupId))),
  ]);
  const asText = (rows: { id: number }[]): string => String(rows.map(({ id }) => id).sort());
  if (inTeam.length === 0 || asText(inGroup) !== asText(inTeam)) await recordTeams(db, task.id);
}
