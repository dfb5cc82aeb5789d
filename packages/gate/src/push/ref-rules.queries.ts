/** Reads the ref rules that apply to a push. */
import type { RefAction, RefRule } from "@coursegit/core/decision/ref-action";
import type { Facts } from "@coursegit/core/facts";
import { policyOf } from "@coursegit/core/places";
import { REF_CHANGES } from "@coursegit/core/refs";
import { type Db, oncePerPool } from "@coursegit/db/connection";
import { groupMembers } from "@coursegit/db/schema/courses";
import { refRules } from "@coursegit/db/schema/repos";
import { eq, or, sql } from "drizzle-orm";
import { userIdOf } from "../access/standings.queries.ts";
import { refsOfOldLogins } from "./ref-logins.queries.ts";

const rulesQuery = oncePerPool((db) =>
  db
    .select()
    .from(refRules)
    .where(or(eq(refRules.repoId, sql.placeholder("repo")), eq(refRules.taskId, sql.placeholder("task"))))
    .orderBy(sql`${refRules.repoId} IS NULL`, refRules.position, refRules.id)
    .prepare(),
);

export function toRefRule(row: typeof refRules.$inferSelect): RefRule {
  const { id, effect, pattern, userId, groupId, role } = row;
  const on = { create: row.onCreate, update: row.onUpdate, rewind: row.onRewind, delete: row.onDelete };
  return { id, effect, pattern, userId, groupId, role, changes: REF_CHANGES.filter((change) => on[change]) };
}

/** The repository's rules, then its task's. A task's rules are for its students' repositories, not its source. */
export async function refRuleFacts(db: Db, facts: Facts): Promise<Pick<RefAction, "rules" | "groupIds" | "oldLogins">> {
  const { repo, place, principal } = facts;
  const task = place?.slot.kind === "source" ? null : (place?.task?.id ?? null);
  const rules = (await rulesQuery(db).execute({ repo: repo?.id ?? null, task })).map(toRefRule);
  const goesByLogin = policyOf(facts).personalBranches || rules.some(({ pattern }) => pattern.includes("{login}"));
  const oldLogins =
    goesByLogin && repo && principal.kind === "user" ? await refsOfOldLogins(db, repo.id, principal) : [];
  if (rules.every((rule) => rule.groupId === null)) return { rules, oldLogins, groupIds: [] };
  const groups = await db
    .select({ id: groupMembers.groupId })
    .from(groupMembers)
    .where(eq(groupMembers.userId, userIdOf(principal)));
  // A team that was fixed at the deadline stays under its group's rules, wherever its members have gone since.
  const team = place?.owns && place.slot.kind === "group" ? [place.slot] : [];
  return { rules, oldLogins, groupIds: [...groups, ...team].map((group) => group.id) };
}
