/** Queries for the pages' sessions, and for ending sessions and one-time links together. */
import { type Seal, withoutCourses } from "@coursegit/core/seal";
import { deleteInBatches } from "@coursegit/db/batches";
import { type Db, oncePerPool } from "@coursegit/db/connection";
import { sessions, signInLinks } from "@coursegit/db/schema/sessions";
import { users } from "@coursegit/db/schema/users";
import { visibleTo } from "@coursegit/gate/identity/seals.queries";
import type { SessionRow } from "@coursegit/gate/identity/sign-ins.queries";
import { passwordStamp } from "@coursegit/gate/identity/users.queries";
import { and, eq, getTableColumns, lte, ne, type SQL, sql } from "drizzle-orm";

/** A hash of the account's password hash. A session stores it, and ends when it no longer matches. */
export async function passwordStampOf(db: Db, userId: number): Promise<string> {
  const [row] = await db.select({ passwordStamp }).from(users).where(eq(users.id, userId));
  return row?.passwordStamp ?? "";
}

const sessionQuery = oncePerPool((db) =>
  db
    .select({ ...getTableColumns(sessions), currentStamp: passwordStamp })
    .from(sessions)
    .innerJoin(users, eq(users.id, sessions.userId))
    .where(eq(sessions.hash, sql.placeholder("hash")))
    .prepare(),
);

export async function findSession(db: Db, hash: string): Promise<(SessionRow & { currentStamp: string }) | null> {
  return (await sessionQuery(db).execute({ hash }))[0] ?? null;
}

export async function insertSession(db: Db, row: typeof sessions.$inferInsert): Promise<number> {
  const [{ insertId }] = await db.insert(sessions).values(row);
  return insertId;
}

export async function updateSession(db: Db, id: number, columns: Partial<SessionRow>): Promise<void> {
  await db.update(sessions).set(columns).where(eq(sessions.id, id));
}

export async function removeSession(db: Db, hash: string): Promise<void> {
  await db.delete(sessions).where(eq(sessions.hash, hash));
}

/**
 * Takes the seal's courses from these sessions or links, and removes those that have no other. So one course's
 * instructor signs nobody out of another course. Without a seal, all are removed. Call it with the user's row locked.
 */
async function endForCourses(
  db: Db,
  table: typeof sessions | typeof signInLinks,
  which: SQL | undefined,
  seal: Seal | null,
): Promise<void> {
  const rows = await db
    .select({ id: table.id, held: table.seal })
    .from(table)
    .where(and(which, visibleTo(table.seal, seal)));
  for (const { id, held } of rows) {
    const rest = seal && held ? withoutCourses(held, seal) : [];
    if (rest.length > 0) await db.update(table).set({ seal: rest }).where(eq(table.id, id));
    else await db.delete(table).where(eq(table.id, id));
  }
}

/** Ends the sessions that were opened by an instructor's link, within the seal's courses. */
export function removeInvitedSessions(db: Db, userId: number, seal: Seal | null): Promise<void> {
  return endForCourses(db, sessions, and(eq(sessions.userId, userId), eq(sessions.way, "invitation")), seal);
}

/** Ends the user's sealed sessions and links in the seal's courses. The session `keptSessionId` is spared. */
export async function removeSealedSignIns(db: Db, userId: number, seal: Seal, keptSessionId = 0): Promise<void> {
  await endForCourses(db, signInLinks, eq(signInLinks.userId, userId), seal);
  await endForCourses(db, sessions, and(eq(sessions.userId, userId), ne(sessions.id, keptSessionId)), seal);
}

export async function removeSignInsOf(db: Db, userId: number): Promise<void> {
  for (const table of [sessions, signInLinks]) await db.delete(table).where(eq(table.userId, userId));
}

export async function removeEndedSignIns(db: Db, now: Date): Promise<void> {
  for (const table of [sessions, signInLinks]) await deleteInBatches(db, table, lte(table.endsAt, now));
}
