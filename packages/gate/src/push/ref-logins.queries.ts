import type { RefOfOldLogin } from "@coursegit/core/decision/ref-logins";
import { NO_COMMIT } from "@coursegit/core/refs";
import type { Db } from "@coursegit/db/connection";
import { pushes } from "@coursegit/db/schema/record";
import { users } from "@coursegit/db/schema/users";
import { and, eq, gte, ne, notExists, or, sql } from "drizzle-orm";
import { alias } from "drizzle-orm/mysql-core";

/**
 * Finds the refs that a change of login affects (see core/decision/ref-logins.ts). It reads the login that the push
 * record keeps for each push, so it also works for a user who was renamed by SQL. Pushes of deleted users are ignored.
 */
export async function refsOfOldLogins(
  db: Db,
  repoId: string,
  { id, login }: { id: number; login: string },
): Promise<RefOfOldLogin[]> {
  const later = alias(pushes, "later");
  const deletions = db
    .select({ id: later.id })
    .from(later)
    .where(
      and(
        eq(later.repoId, repoId),
        eq(later.ref, pushes.ref),
        gte(later.id, pushes.id),
        eq(later.afterCommit, NO_COMMIT),
      ),
    );
  const byOwnOldLogin = and(eq(pushes.userId, id), ne(pushes.login, login));
  const byFormerHolder = and(ne(pushes.userId, id), eq(pushes.login, login));
  const namesLogin = sql`INSTR(${pushes.ref}, CAST(${pushes.login} AS BINARY)) > 0`;
  const rows = await db
    .selectDistinct({ ref: pushes.ref, login: pushes.login, userId: pushes.userId })
    .from(pushes)
    .innerJoin(users, eq(users.id, pushes.userId))
    .where(and(eq(pushes.repoId, repoId), or(byOwnOldLogin, byFormerHolder), namesLogin, notExists(deletions)));
  return rows.map(({ userId, ...row }) => ({ ...row, own: userId === id }));
}
