/** Finds the ref rule that decides about a change to a ref. */
import type { Facts } from "../facts.ts";
import { matchesGlob } from "../globs.ts";
import { isBranch } from "../refs.ts";
import type { RefAction, RefRule } from "./ref-action.ts";
import { loginsIn } from "./ref-logins.ts";

/** A repository's ref rules, and what they need to know of the caller. */
export type RefRuleFacts = Pick<RefAction, "rules" | "groupIds" | "oldLogins">;

type RuledChange = RefRuleFacts & Pick<RefAction, "ref" | "change">;

export function decidingRule(facts: Facts, action: RuledChange): RefRule | undefined {
  return action.rules.find((rule) => applies(rule, facts, action));
}

const fullPattern = ({ pattern }: RefRule): string => (pattern.startsWith("refs/") ? pattern : `refs/heads/${pattern}`);

function applies(rule: RefRule, { principal, place }: Facts, action: RuledChange): boolean {
  const { ref, change, groupIds, oldLogins } = action;
  if (principal.kind !== "user" || !rule.changes.includes(change)) return false;
  if (rule.userId !== null && rule.userId !== principal.id) return false;
  if (rule.groupId !== null && !groupIds.includes(rule.groupId)) return false;
  if (rule.role !== null && rule.role !== place?.role) return false;
  const pattern = fullPattern(rule);
  if (!pattern.includes("{login}")) return matchesGlob(pattern, ref);
  const logins = loginsIn(ref, principal.login, oldLogins);
  return logins.some((login) => matchesGlob(pattern.replaceAll("{login}", login), ref));
}

/**
 * Whether the rules let the caller update any branch but those that are named after their login. It tries one name for
 * each rule that allows something, and one that no rule names.
 */
export function mayUpdateCommonBranch(facts: Facts, ruleFacts: RefRuleFacts): boolean {
  const allowing = ruleFacts.rules.filter(({ effect, pattern }) => effect === "allow" && !pattern.includes("{login}"));
  // The patterns serve as names. No real ref has a star, so only another pattern's star matches one.
  return ["refs/heads/*", ...allowing.map(fullPattern)]
    .filter(isBranch)
    .some((ref) => decidingRule(facts, { ...ruleFacts, ref, change: "update" })?.effect !== "deny");
}
