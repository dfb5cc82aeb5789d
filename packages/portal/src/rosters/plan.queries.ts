/** Carries out a roster's plan, with a few statements for each batch of people. */

import { batches } from "@coursegit/db/batches";
import type { Db } from "@coursegit/db/connection";
import { courseGroups, groupMembers, members } from "@coursegit/db/schema/courses";
import { users } from "@coursegit/db/schema/users";
import { and, eq, inArray, isNull, or, sql } from "drizzle-orm";
import { type GroupScope, inScope, leaveGroups } from "../courses/groups.queries.ts";
import { removeMembers } from "../courses/members.queries.ts";
import { setGroupNames } from "../renaming/renaming.queries.ts";
import type { CourseState, PersonChange, Plan } from "./planning/plan.ts";

type ChangeWithUserId = PersonChange & { userId: number };

export async function writePlan(
  tx: Db,
  scope: GroupScope,
  { personChanges, newGroups, renamedGroups, leavers }: Plan,
  state: CourseState,
  importerId: number | null,
): Promise<void> {
  const groupIds = new Map(state.groups);
  if (renamedGroups.length > 0) await setGroupNames(tx, renamedGroups);
  for (const { id, to } of renamedGroups) groupIds.set(to, id);
  for (const names of batches(newGroups)) {
    await tx.insert(courseGroups).values(names.map((name) => ({ ...scope, name })));
    const made = and(inScope(scope), inArray(courseGroups.name, names));
    const rows = await tx.select({ id: courseGroups.id, name: courseGroups.name }).from(courseGroups).where(made);
    for (const { id, name } of rows) groupIds.set(name, id);
  }
  for (const batch of batches(personChanges)) {
    const withIds = await makeAccounts(tx, batch, {
      importedForCourseId: scope.courseId,
      importedByUserId: importerId,
    });
    await fillGaps(tx, withIds, "name");
    await fillGaps(tx, withIds, "email");
    await setRoles(tx, scope.courseId, withIds, importerId !== null);
    await setNumbers(tx, scope.courseId, withIds);
    await setGroups(tx, scope, withIds, groupIds);
  }
  for (const batch of batches(leavers.map(({ id }) => id))) await removeMembers(tx, scope.courseId, batch);
}

async function makeAccounts(
  tx: Db,
  personChanges: PersonChange[],
  origin: Partial<typeof users.$inferInsert>,
): Promise<ChangeWithUserId[]> {
  const fresh = personChanges.map(({ person }) => person).filter(({ account }) => !account);
  const ids = new Map<string, number>();
  if (fresh.length > 0) {
    const imported = (email: string | null) => ({ ...origin, importedEmail: origin.importedByUserId ? email : null });
    await tx.insert(users).values(fresh.map(({ login, email, name }) => ({ login, email, name, ...imported(email) })));
    const logins = fresh.map(({ login }) => login);
    const rows = await tx.select({ id: users.id, login: users.login }).from(users).where(inArray(users.login, logins));
    for (const { id, login } of rows) ids.set(login, id);
  }
  return personChanges.map((change) => ({
    ...change,
    userId: change.person.account?.id ?? (ids.get(change.person.login) as number),
  }));
}

async function fillGaps(tx: Db, personChanges: ChangeWithUserId[], field: "name" | "email"): Promise<void> {
  const gaps = personChanges.filter((change) => change[field]);
  if (gaps.length === 0) return;
  const cases = gaps.map((change) => sql`WHEN ${change.userId} THEN ${change[field]}`);
  const ids = gaps.map(({ userId }) => userId);
  await tx
    .update(users)
    .set({ [field]: sql`CASE ${users.id} ${sql.join(cases, sql` `)} END` })
    .where(and(inArray(users.id, ids), or(isNull(users[field]), eq(users[field], ""))));
}

async function setRoles(
  tx: Db,
  courseId: number,
  personChanges: ChangeWithUserId[],
  byInstructor: boolean,
): Promise<void> {
  for (const role of new Set(personChanges.flatMap((change) => change.role ?? []))) {
    const rows = personChanges
      .filter((change) => change.role === role)
      .map(({ userId, person }) => ({
        courseId,
        userId,
        role,
        byInstructor,
        rosterName: person.name,
        rosterEmail: person.email,
      }));
    await tx
      .insert(members)
      .values(rows)
      .onDuplicateKeyUpdate({ set: { role, limited: false } });
  }
}

async function setNumbers(tx: Db, courseId: number, personChanges: ChangeWithUserId[]): Promise<void> {
  const numbered = personChanges.filter((change) => change.studentNumber);
  if (numbered.length === 0) return;
  const cases = numbered.map((change) => sql`WHEN ${change.userId} THEN ${change.studentNumber}`);
  const ids = numbered.map(({ userId }) => userId);
  await tx
    .update(members)
    .set({ studentNumber: sql`CASE ${members.userId} ${sql.join(cases, sql` `)} END` })
    .where(and(eq(members.courseId, courseId), inArray(members.userId, ids)));
}

async function setGroups(
  tx: Db,
  scope: GroupScope,
  personChanges: ChangeWithUserId[],
  groupIds: Map<string, number>,
): Promise<void> {
  const rows = personChanges.flatMap(({ userId, group }) =>
    group ? [{ userId, groupId: groupIds.get(group) as number }] : [],
  );
  if (rows.length === 0) return;
  const movers = personChanges.filter(({ group, person }) => group && person.account).map(({ userId }) => userId);
  if (movers.length > 0) await leaveGroups(tx, scope, movers);
  await tx.insert(groupMembers).values(rows);
}
