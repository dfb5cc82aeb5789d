/** Decides about one ref of a push, once the pusher is known to have write access. Only `decide` calls this. */

import type { Facts } from "../facts.ts";
import { policyOf } from "../places.ts";
import { isBranch, KEPT_REFS, MAX_REF_BYTES, pullCommand, STARTER_REF } from "../refs.ts";
import { type Refusal, refuse } from "../refusal.ts";
import { changesLockedFile } from "./file-locks.ts";
import { lacksObjects } from "./lfs-objects.ts";
import { refuseContent } from "./push-content.ts";
import type { RefAction, RefRule } from "./ref-action.ts";
import { loginsIn } from "./ref-logins.ts";
import { decidingRule } from "./ref-rules.ts";
import type { Allowed, Verdict } from "./verdict.ts";

const PERSONAL = "refs/heads/personal";

export function decideRef(facts: Facts, action: RefAction, write: Allowed): Verdict {
  const barred = refuseReserved(facts, action) ?? refusePersonal(facts, action, write);
  if (barred) return barred;
  const rule = decidingRule(facts, action);
  if (rule?.effect === "deny") {
    const why = `You may not ${action.change} ${action.ref}: the rule "${describeRule(rule)}" forbids it.`;
    return refuse("forbidden", why, remedy(action));
  }
  const byRule = rule ? `the rule "${describeRule(rule)}" allows it` : `no ref rule forbids it, and ${write.rule}`;
  const refusal = refuseContent(facts, action) ?? changesLockedFile(facts, action) ?? lacksObjects(facts, action);
  return refusal ?? { kind: "allowed", rule: byRule };
}

function remedy({ ref, change }: RefAction): string {
  if (change === "create") return "Push under another name, or ask your instructor.";
  if (change === "delete") return "Leave it in place, or ask your instructor.";
  if (!isBranch(ref)) return "Leave it where it is, and push the new one under another name.";
  if (change === "update") return "Push to another branch, or ask your instructor.";
  return `Keep the server's commits, make your change in a new one on top, and push without --force. Get them with: ${pullCommand(ref)}`;
}

function describeRule({ effect, changes, pattern, userId, groupId, role }: RefRule): string {
  const whom = userId !== null ? "you" : groupId !== null ? "your group" : role ? `${role}s` : "everyone";
  return `${effect} ${changes.join(", ")} on ${pattern} for ${whom}`;
}

const under = (ref: string, name: string): boolean => ref === name || ref.startsWith(`${name}/`);

/** Refuses what no role and no rule can allow: bad names, the server's own refs, and deleting the default branch. */
function refuseReserved({ place }: Facts, { ref, change, defaultBranch }: RefAction): Refusal | null {
  if (!ref.startsWith("refs/") || Buffer.byteLength(ref) > MAX_REF_BYTES || ref.includes("\ufffd")) {
    const why = `The name ${ref} is not UTF-8 text under refs/, or is longer than ${MAX_REF_BYTES} bytes.`;
    return refuse("invalid", why, "Rename it with git branch -m, and push again.");
  }
  // A replace ref would show a grader other content than the commit that was recorded.
  if (under(ref, KEPT_REFS) || under(ref, "refs/replace")) {
    return refuse("forbidden", `${ref} is reserved for the server.`, "Push branches and tags only.");
  }
  // Git resolves the name `starter` to a tag or to `refs/starter` before the branch, so either would hide the branch.
  const starter = under(ref, STARTER_REF) || ref === "refs/tags/starter" || ref === "refs/starter";
  if (starter && place?.task && place.slot.kind !== "source") {
    const why = `${ref} is read-only: the name starter is kept for the published starter code.`;
    return refuse("forbidden", why, "Push your work to another branch, such as main.");
  }
  if (change === "delete" && ref === defaultBranch) {
    return refuse(
      "forbidden",
      `${ref} is the default branch, which cannot be deleted.`,
      "Push new commits to it instead.",
    );
  }
  return null;
}

/**
 * Where personal branches are on, only instructors may push other people's. Someone who otherwise may only read is
 * refused every ref but their own personal branches.
 */
function refusePersonal(facts: Facts, { ref, oldLogins }: RefAction, write: Allowed): Refusal | null {
  const { principal, place } = facts;
  if (principal.kind !== "user" || place?.role === "instructor" || !policyOf(facts).personalBranches) return null;
  const isPersonalTo = (login: string): boolean => ref.startsWith(`${PERSONAL}/${login}/`);
  if (loginsIn(ref, principal.login, oldLogins).some(isPersonalTo)) return null;
  if (isPersonalTo(principal.login)) {
    const why = `You may not push ${ref}: it belongs to someone who had your login before you.`;
    return refuse("forbidden", why, "Give your branch another name.");
  }
  if (!write.personalOnly && !under(ref, PERSONAL)) return null;
  const why = `You may not push ${ref}: ${write.personalOnly ? "here you may push only your personal branches" : "personal branches belong to the user that they name"}.`;
  return refuse(
    "forbidden",
    why,
    `Push to a branch of your own, with any word for NAME: git push origin HEAD:${PERSONAL}/${principal.login}/NAME`,
  );
}
