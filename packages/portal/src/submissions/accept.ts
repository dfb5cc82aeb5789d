/**
 * Lets staff accept a commit as a student's or team's submission, whatever was pushed and when. The push record stays
 * as it is.
 */

import { actorName } from "@coursegit/core/facts";
import { checkName, checkText } from "@coursegit/core/fields";
import { standingName } from "@coursegit/core/places";
import { KEPT_REFS } from "@coursegit/core/refs";
import { throwRefusal } from "@coursegit/core/refusal";
import { printable } from "@coursegit/core/text";
import type { Caller } from "@coursegit/gate/identity/caller";
import { reconcileIntents } from "@coursegit/gate/record/reconcile";
import type { Services } from "@coursegit/gate/services";
import { commitsMatching } from "@coursegit/repos/content/revisions";
import { exists, repoDir } from "@coursegit/repos/folders";
import { keepCommits, syncRefs } from "@coursegit/repos/refs";
import { changeCourse, checkReason } from "../courses/course-change.ts";
import { authorizeTask, type TaskName } from "../frame/authorize.ts";
import { taskOwners } from "../tasks/owners.queries.ts";
import { firstPushOf, removeAcceptance, saveAcceptance } from "./accept.queries.ts";
import { describeOwners, type ReportRow } from "./class-report.ts";
import { listSubmissions } from "./list-submissions.ts";
import type { AcceptanceRequest } from "./submissions.shapes.ts";

type OwnerName = TaskName & { owner: string };

async function authorizeOwner(services: Services, caller: Caller, typed: OwnerName) {
  const standing = await authorizeTask(services, caller, typed, "change");
  const { course, task } = standing;
  const name = checkName("owner", typed.owner);
  const owner = (await taskOwners(services.db, course, task)).find((one) => one.name === name);
  if (!owner) {
    const why = `${standingName(standing)} has no ${task.mode === "group" ? "team" : "student"} ${name}.`;
    throwRefusal("not-found", why, "Check the spelling against the list of its submissions.");
  }
  return { standing, name, repoId: owner.repoId, userId: task.mode === "shared" ? owner.id : 0 };
}

/** `commit` is a hash, or a branch or tag as it stands now. */
export async function acceptCommit(
  services: Services,
  caller: Caller,
  typed: OwnerName,
  asked: AcceptanceRequest,
): Promise<ReportRow> {
  const { standing, name, repoId, userId } = await authorizeOwner(services, caller, typed);
  checkText("commit", asked.commit);
  const reason = checkReason(asked.reason);

  const dir = repoId && repoDir(services.settings.repoRoot, repoId);
  const [commit, other] = dir && (await exists(dir)) ? await commitsMatching(dir, asked.commit) : [];
  if (!repoId || !dir || !commit) {
    const why = `The repository of ${name} has no commit "${printable(asked.commit, 100)}".`;
    throwRefusal(
      "not-found",
      why,
      "Check the hash. Work that came another way must be pushed or uploaded there first.",
    );
  }
  if (other) {
    const why = `"${printable(asked.commit, 100)}" can mean more than one commit of ${name}: ${commit} or ${other}.`;
    throwRefusal(
      "conflict",
      why,
      "A branch or tag can be named like a hash. Give the full hash of the commit that you mean.",
    );
  }
  // Pin the commit with a ref before storing the row. Otherwise upkeep could prune an accepted commit, or a backup
  // leave it out.
  await keepCommits(dir, [commit]);
  await syncRefs(dir, [`${KEPT_REFS}/${commit}`]);
  await reconcileIntents(services, { repoId });

  const event = { action: "accept commit", name, changes: { commit, reason } };
  await changeCourse(services, caller, standing, event, async (tx) => {
    const [acceptedBy, acceptedAt] = [actorName(caller.principal), new Date()];
    const push = (await firstPushOf(tx, repoId, commit)) ?? { ref: null, pushedBy: acceptedBy, pushedAt: acceptedAt };
    await saveAcceptance(tx, { repoId, userId, commit, reason, acceptedBy, acceptedAt, ...push });
  });
  const all = await listSubmissions(services, standing.course, standing.task, null);
  const own = all.filter(({ owner }) => owner === name);
  const [row] = await describeOwners(services, caller, standing, own);
  return (
    row ?? throwRefusal("conflict", `${name} has just been renamed.`, "The commit was accepted. List the submissions.")
  );
}

/** Afterwards the submission is worked out from the pushes again. */
export async function takeBackAcceptance(services: Services, caller: Caller, typed: OwnerName): Promise<void> {
  const { standing, name, repoId, userId } = await authorizeOwner(services, caller, typed);
  await changeCourse(services, caller, standing, { action: "take back acceptance", name }, async (tx) => {
    if (repoId && (await removeAcceptance(tx, { repoId, userId }))) return;
    throwRefusal(
      "not-found",
      `No commit of ${name} has been accepted.`,
      "Check the name against the list of submissions.",
    );
  });
}
