import type { Scope } from "@coursegit/core/facts";
import { afterNumber, type Page, type PageRequest, toPage } from "@coursegit/core/paging";
import { hashToken, newToken } from "@coursegit/core/secrets";
import { and, eq, gt, lte, type SQL } from "drizzle-orm";
import type { Db } from "./connection.ts";
import { courses, tasks } from "./schema/courses.ts";
import { tokens } from "./schema/users.ts";

export interface NewToken extends Partial<Scope> {
  userId: number;
  name?: string | null;
  expiresAt?: Date | null;
}

/** Returns the token itself, which is not stored. */
export async function addToken(db: Db, fields: NewToken): Promise<{ id: number; token: string }> {
  const token = newToken();
  const [{ insertId }] = await db.insert(tokens).values({ ...fields, hash: hashToken(token) });
  return { id: insertId, token };
}

function selectTokens(db: Db, userId: number, where: SQL) {
  const { id, name, access, repoId, reposOnly, expiresAt, createdAt } = tokens;
  return db
    .select({ id, name, access, course: courses.name, task: tasks.name, repo: repoId, reposOnly, expiresAt, createdAt })
    .from(tokens)
    .leftJoin(courses, eq(courses.id, tokens.courseId))
    .leftJoin(tasks, eq(tasks.id, tokens.taskId))
    .where(and(eq(tokens.userId, userId), where))
    .orderBy(tokens.id);
}

/** Holds neither the token nor its hash. */
export type ListedToken = Awaited<ReturnType<typeof selectTokens>>[number];

export async function findToken(db: Db, userId: number, id: number): Promise<ListedToken | null> {
  return (await selectTokens(db, userId, eq(tokens.id, id)))[0] ?? null;
}

export async function pageOfTokens(db: Db, userId: number, page: PageRequest): Promise<Page<ListedToken>> {
  const rows = await selectTokens(db, userId, gt(tokens.id, afterNumber(page))).limit(page.limit + 1);
  return toPage(rows, page, (token) => token.id);
}

export function countTokens(db: Db, userId: number): Promise<number> {
  return db.$count(tokens, eq(tokens.userId, userId));
}

/** Returns how many went. */
export async function removeExpiredTokens(db: Db, userId: number, now: Date): Promise<number> {
  const [{ affectedRows }] = await db.delete(tokens).where(and(eq(tokens.userId, userId), lte(tokens.expiresAt, now)));
  return affectedRows;
}

export async function removeToken(db: Db, id: number): Promise<void> {
  await db.delete(tokens).where(eq(tokens.id, id));
}
