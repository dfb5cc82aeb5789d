/** The ref rules of one task or repository, as a whole. */
import type { RefRule } from "@coursegit/core/decision/ref-action";
import type { Db } from "@coursegit/db/connection";
import { courseGroups } from "@coursegit/db/schema/courses";
import { refRules } from "@coursegit/db/schema/repos";
import { users } from "@coursegit/db/schema/users";
import { toRefRule } from "@coursegit/gate/push/ref-rules.queries";
import { eq } from "drizzle-orm";

export type RuleHolder = { taskId: number } | { repoId: string };
export type NamedRefRule = RefRule & { user: string | null; group: string | null };

const heldBy = (holder: RuleHolder) =>
  "taskId" in holder ? eq(refRules.taskId, holder.taskId) : eq(refRules.repoId, holder.repoId);

export async function ruleList(db: Db, holder: RuleHolder): Promise<NamedRefRule[]> {
  const rows = await db
    .select({ rule: refRules, user: users.login, group: courseGroups.name })
    .from(refRules)
    .leftJoin(users, eq(users.id, refRules.userId))
    .leftJoin(courseGroups, eq(courseGroups.id, refRules.groupId))
    .where(heldBy(holder))
    .orderBy(refRules.position, refRules.id);
  return rows.map(({ rule, ...names }) => ({ ...toRefRule(rule), ...names }));
}

export async function replaceRuleList(tx: Db, holder: RuleHolder, rules: Omit<RefRule, "id">[]): Promise<void> {
  await tx.delete(refRules).where(heldBy(holder));
  const rows = rules.map(({ changes, ...rule }, position) => ({
    ...holder,
    ...rule,
    position,
    onCreate: changes.includes("create"),
    onUpdate: changes.includes("update"),
    onRewind: changes.includes("rewind"),
    onDelete: changes.includes("delete"),
  }));
  if (rows.length > 0) await tx.insert(refRules).values(rows);
}
