/** The ref rules and push limits of a task or a repository. */
import type { RefRule } from "@coursegit/core/decision/ref-action";
import type { PushPolicy, Standing } from "@coursegit/core/facts";
import { checkName, checkText, joinPatterns, quoted, splitPatterns } from "@coursegit/core/fields";
import { isRefName, REF_CHANGES } from "@coursegit/core/refs";
import { throwRefusal } from "@coursegit/core/refusal";
import type { Db } from "@coursegit/db/connection";
import { findGroup } from "@coursegit/gate/access/standings.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import type { Services } from "@coursegit/gate/services";
import { findUser } from "../accounts/users.queries.ts";
import { changeCourse } from "../courses/course-change.ts";
import { authorizeTask, type TaskName } from "../frame/authorize.ts";
import { authorizeRepoId, changeRepo } from "../repositories/repo-change.ts";
import { updateRepo } from "../repositories/repos.queries.ts";
import { updateTask } from "../tasks/tasks.queries.ts";
import { type NamedRefRule, type RuleHolder, replaceRuleList, ruleList } from "./rules.queries.ts";
import type { RequestedRefRule, RuleChanges } from "./rules.shapes.ts";

export type Rules = Omit<PushPolicy, "protectedPaths"> & { protectedPaths: string[] | null; refs: NamedRefRule[] };

/** A task, or a repository by its ID. */
type RulesName = TaskName | { id: string };

export const NO_RULES: Required<RuleChanges> = {
  refs: null,
  personalBranches: null,
  protectedPaths: null,
  maxFileBytes: null,
  maxPushBytes: null,
  maxRepoBytes: null,
};

async function show(db: Db, holder: RuleHolder, policy: PushPolicy): Promise<Rules> {
  return { ...policy, protectedPaths: splitPatterns(policy.protectedPaths), refs: await ruleList(db, holder) };
}

/** Only the rules that are set on this task or repository itself. A repository's do not include those of its task. */
export async function getRules(
  services: Services,
  caller: Caller,
  name: RulesName,
  need: "review" | "manage" = "review",
): Promise<Rules> {
  if ("id" in name) {
    const { repo } = await authorizeRepoId(services, caller, name.id, need);
    return show(services.db, { repoId: repo.id }, repo.policy);
  }
  const { task } = await authorizeTask(services, caller, name, "review");
  return show(services.db, { taskId: task.id }, task.policy);
}

export async function putRules(
  services: Services,
  caller: Caller,
  name: RulesName,
  changes: RuleChanges,
): Promise<Rules> {
  const { refs, ...limits } = changes;
  const event = { action: "set rules", changes };
  async function save(tx: Db, holder: RuleHolder, standing: Standing | null): Promise<void> {
    const columns = { ...limits, protectedPaths: joinPatterns("protectedPaths", limits.protectedPaths) };
    await ("taskId" in holder ? updateTask(tx, holder.taskId, columns) : updateRepo(tx, holder.repoId, columns));
    if (refs === undefined) return;
    const resolved = [];
    for (const rule of refs ?? []) resolved.push(await resolve(tx, standing, rule));
    await replaceRuleList(tx, holder, resolved);
  }

  if ("id" in name) {
    const facts = await authorizeRepoId(services, caller, name.id, "manage");
    await changeRepo(services, caller, facts, event, (tx) => save(tx, { repoId: name.id }, facts.place));
  } else {
    const standing = await authorizeTask(services, caller, name, "change");
    await changeCourse(services, caller, standing, event, (tx) => save(tx, { taskId: standing.task.id }, standing));
  }
  // Read back with "manage". A token that is limited to this repository may change its rules, but lacks "review" in the
  // course.
  return getRules(services, caller, name, "manage");
}

async function resolve(db: Db, standing: Standing | null, rule: RequestedRefRule): Promise<Omit<RefRule, "id">> {
  const { effect, changes = [...REF_CHANGES], pattern, user = null, group = null, role = null } = rule;
  checkRefPattern(pattern);
  const invalid = (why: string, next: string): never =>
    throwRefusal("invalid", `The rule for ${pattern} ${why}.`, next);
  if ([user, group, role].filter((whom) => whom !== null).length > 1) {
    invalid("names more than one of user, group and role", "Write a rule for each.");
  }
  if (!standing && (group ?? role) !== null) invalid("names a group or a role", "A plain repository has users only.");
  const named = user === null ? null : await findUser(db, checkName("login", user));
  const team = group === null || !standing ? null : await findGroup(db, standing, checkName("group", group));
  if ((user ?? group) !== null && !named && !team) invalid(`names the unknown ${user ?? group}`, "Check the spelling.");
  return { effect, changes, pattern, role, userId: named?.id ?? null, groupId: team?.id ?? null };
}

/**
 * Refuses a pattern that no ref can match, such as a regular expression. A rule with it would silently forbid nothing.
 */
function checkRefPattern(pattern: string): void {
  checkText("pattern", pattern);
  const sample = pattern.replaceAll("{login}", "a").replaceAll("*", "a");
  if (/[{}]/.test(sample) || !isRefName(`refs/${sample}`)) {
    const next = "Give a branch like main, or a full name like refs/tags/*. Only * and {login} are special.";
    throwRefusal("invalid", `${quoted(pattern)} is not a pattern for refs.`, next);
  }
}
