import type { Scope } from "@coursegit/core/facts";
import { afterNumber, type Page, type PageRequest, toPage } from "@coursegit/core/paging";
import type { Seal } from "@coursegit/core/seal";
import { hashToken, newToken } from "@coursegit/core/secrets";
import { and, eq, gt, inArray, isNull, lte, or, type SQL } from "drizzle-orm";
import type { Db } from "./connection.ts";
import { courses, tasks } from "./schema/courses.ts";
import { tokens } from "./schema/users.ts";
import { sameSeal, visibleTo } from "./seals.ts";

export interface NewToken extends Partial<Scope> {
  userId: number;
  /** That of the credential that asks. */
  seal: Seal | null;
  name?: string | null;
  expiresAt?: Date | null;
}

/** Returns the token itself, which is not stored. */
export async function addToken(db: Db, fields: NewToken): Promise<{ id: number; token: string }> {
  const token = newToken();
  const [{ insertId }] = await db.insert(tokens).values({ ...fields, hash: hashToken(token) });
  return { id: insertId, token };
}

/** A user's tokens, as far as a credential with this seal may see them. */
export interface TokenView {
  userId: number;
  seal: Seal | null;
}

function selectTokens(db: Db, view: TokenView, where: SQL) {
  const { id, name, access, repoId, reposOnly, seal, expiresAt, createdAt } = tokens;
  const courseIds = view.seal?.map(({ courseId }) => courseId);
  const namesNoOtherCourse = courseIds && or(isNull(tokens.courseId), inArray(tokens.courseId, courseIds));
  return db
    .select({
      id,
      name,
      access,
      course: courses.name,
      task: tasks.name,
      repo: repoId,
      reposOnly,
      seal,
      expiresAt,
      createdAt,
    })
    .from(tokens)
    .leftJoin(courses, eq(courses.id, tokens.courseId))
    .leftJoin(tasks, eq(tasks.id, tokens.taskId))
    .where(and(eq(tokens.userId, view.userId), visibleTo(seal, view.seal), namesNoOtherCourse, where))
    .orderBy(tokens.id);
}

/** Holds neither the token nor its hash. */
export type ListedToken = Awaited<ReturnType<typeof selectTokens>>[number];

export async function findToken(db: Db, view: TokenView, id: number): Promise<ListedToken | null> {
  return (await selectTokens(db, view, eq(tokens.id, id)))[0] ?? null;
}

export async function pageOfTokens(db: Db, view: TokenView, page: PageRequest): Promise<Page<ListedToken>> {
  const rows = await selectTokens(db, view, gt(tokens.id, afterNumber(page))).limit(page.limit + 1);
  return toPage(rows, page, (token) => token.id);
}

export function countTokens(db: Db, userId: number, seal: Seal | null): Promise<number> {
  return db.$count(tokens, and(eq(tokens.userId, userId), sameSeal(tokens.seal, seal)));
}

/** Returns how many went. */
export async function removeExpiredTokens(db: Db, userId: number, seal: Seal | null, now: Date): Promise<number> {
  const [{ affectedRows }] = await db
    .delete(tokens)
    .where(and(eq(tokens.userId, userId), sameSeal(tokens.seal, seal), lte(tokens.expiresAt, now)));
  return affectedRows;
}

export async function setTokenSeal(db: Db, id: number, seal: Seal): Promise<void> {
  await db.update(tokens).set({ seal }).where(eq(tokens.id, id));
}

export async function removeToken(db: Db, id: number): Promise<void> {
  await db.delete(tokens).where(eq(tokens.id, id));
}
