/** Carries out a roster's plan, with a few statements for each batch of people. */

import { batches } from "@coursegit/db/batches";
import type { Db } from "@coursegit/db/connection";
import { courseGroups, groupMembers, members } from "@coursegit/db/schema/courses";
import { users } from "@coursegit/db/schema/users";
import { and, eq, inArray, isNull, or, sql } from "drizzle-orm";
import { type GroupScope, inScope, leaveGroups } from "../courses/groups.queries.ts";
import { removeMembers } from "../courses/members.queries.ts";
import { setGroupNames } from "../renaming/renaming.queries.ts";
import type { CourseState, Plan, Step } from "./planning/plan.ts";

type Placed = Step & { userId: number };

export async function writePlan(
  tx: Db,
  scope: GroupScope,
  { steps, newGroups, renamedGroups, leavers }: Plan,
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
  for (const batch of batches(steps)) {
    const placed = await makeAccounts(tx, batch, { importedForCourseId: scope.courseId, importedByUserId: importerId });
    await fillGaps(tx, placed, "name");
    await fillGaps(tx, placed, "email");
    await setRoles(tx, scope.courseId, placed, importerId !== null);
    await setNumbers(tx, scope.courseId, placed);
    await setGroups(tx, scope, placed, groupIds);
  }
  for (const batch of batches(leavers.map(({ id }) => id))) await removeMembers(tx, scope.courseId, batch);
}

async function makeAccounts(tx: Db, steps: Step[], origin: Partial<typeof users.$inferInsert>): Promise<Placed[]> {
  const fresh = steps.map(({ person }) => person).filter(({ account }) => !account);
  const ids = new Map<string, number>();
  if (fresh.length > 0) {
    const imported = (email: string | null) => ({ ...origin, importedEmail: origin.importedByUserId ? email : null });
    await tx.insert(users).values(fresh.map(({ login, email, name }) => ({ login, email, name, ...imported(email) })));
    const logins = fresh.map(({ login }) => login);
    const rows = await tx.select({ id: users.id, login: users.login }).from(users).where(inArray(users.login, logins));
    for (const { id, login } of rows) ids.set(login, id);
  }
  return steps.map((step) => ({ ...step, userId: step.person.account?.id ?? (ids.get(step.person.login) as number) }));
}

async function fillGaps(tx: Db, steps: Placed[], field: "name" | "email"): Promise<void> {
  const gaps = steps.filter((step) => step[field]);
  if (gaps.length === 0) return;
  const cases = gaps.map((step) => sql`WHEN ${step.userId} THEN ${step[field]}`);
  const ids = gaps.map(({ userId }) => userId);
  await tx
    .update(users)
    .set({ [field]: sql`CASE ${users.id} ${sql.join(cases, sql` `)} END` })
    .where(and(inArray(users.id, ids), or(isNull(users[field]), eq(users[field], ""))));
}

async function setRoles(tx: Db, courseId: number, steps: Placed[], byInstructor: boolean): Promise<void> {
  for (const role of new Set(steps.flatMap((step) => step.role ?? []))) {
    const rows = steps
      .filter((step) => step.role === role)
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

async function setNumbers(tx: Db, courseId: number, steps: Placed[]): Promise<void> {
  const numbered = steps.filter((step) => step.studentNumber);
  if (numbered.length === 0) return;
  const cases = numbered.map((step) => sql`WHEN ${step.userId} THEN ${step.studentNumber}`);
  const ids = numbered.map(({ userId }) => userId);
  await tx
    .update(members)
    .set({ studentNumber: sql`CASE ${members.userId} ${sql.join(cases, sql` `)} END` })
    .where(and(eq(members.courseId, courseId), inArray(members.userId, ids)));
}

async function setGroups(tx: Db, scope: GroupScope, steps: Placed[], groupIds: Map<string, number>): Promise<void> {
  const rows = steps.flatMap(({ userId, group }) =>
    group ? [{ userId, groupId: groupIds.get(group) as number }] : [],
  );
  if (rows.length === 0) return;
  const movers = steps.filter(({ group, person }) => group && person.account).map(({ userId }) => userId);
  if (movers.length > 0) await leaveGroups(tx, scope, movers);
  await tx.insert(groupMembers).values(rows);
}
