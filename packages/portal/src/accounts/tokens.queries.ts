import { afterNumber, type Page, type PageRequest, toPage } from "@coursegit/core/paging";
import type { Seal } from "@coursegit/core/seal";
import type { Db } from "@coursegit/db/connection";
import { courses, tasks } from "@coursegit/db/schema/courses";
import { tokens } from "@coursegit/db/schema/users";
import { visibleTo } from "@coursegit/gate/identity/seals.queries";
import { and, eq, gt, inArray, isNull, or, type SQL } from "drizzle-orm";

/** A user's tokens, as far as a credential with this seal may see them. */
interface TokenView {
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

export async function setTokenSeal(db: Db, id: number, seal: Seal): Promise<void> {
  await db.update(tokens).set({ seal }).where(eq(tokens.id, id));
}

export async function removeToken(db: Db, id: number): Promise<void> {
  await db.delete(tokens).where(eq(tokens.id, id));
}
