/** Chooses the branch that a clone checks out, and that counts as the submission. */
import { isBranch, isRefName, MAIN_REF, NO_COMMIT } from "@coursegit/core/refs";
import type { Db } from "@coursegit/db/connection";
import { defaultBranch, readRef, setDefaultBranch } from "@coursegit/repos/refs";
import { branchSettings, pushThatMade } from "./default-branch.queries.ts";
import type { PushIntent } from "./push-record.queries.ts";

/** In order of preference. A push of `main` can take the default over from `master`, and either from any other name. */
const USUAL_BRANCHES = [MAIN_REF, "refs/heads/master"];

function rank(ref: string): number {
  return USUAL_BRANCHES.includes(ref) ? USUAL_BRANCHES.indexOf(ref) : USUAL_BRANCHES.length;
}

/** Gives the default branch once the updates in `made` are taken into account. docs/teachers/submissions.md states the rules. */
export async function adoptDefaultBranch(db: Db, dir: string, made: PushIntent[]): Promise<string> {
  const current = await defaultBranch(dir);
  const updates = made.filter(({ ref, afterCommit }) => isBranch(ref) && afterCommit !== NO_COMMIT);
  const wanted = await wantedBranch(db, dir, current, updates);
  if (wanted !== current) await setDefaultBranch(dir, wanted);
  return wanted;
}

async function wantedBranch(db: Db, dir: string, current: string, updates: PushIntent[]): Promise<string> {
  const repoId = updates[0]?.repoId;
  if (!repoId) return current;
  const { kind, chosen } = await branchSettings(db, repoId);
  // A branch that staff chose always wins. HEAD can differ from it after a crash, or if a push ran at the same time as
  // the choice.
  if (chosen && isBranch(chosen) && isRefName(chosen)) return chosen;

  const belongsToStudents = kind === "user" || kind === "group";
  const exists = (await readRef(dir, current)) !== null;
  // In a student's repository, a push by staff chooses the default only if there is none yet and it brings `main` or
  // `master`, as a copy from another server does. A branch such as `feedback` must not become the submission.
  const mayChoose = ({ ref, byStudent }: PushIntent): boolean =>
    byStudent || !belongsToStudents || (!exists && USUAL_BRANCHES.includes(ref));
  const candidates = updates
    .filter((update) => !update.ref.startsWith("refs/heads/personal/") && mayChoose(update))
    .sort((a, b) => rank(a.ref) - rank(b.ref));
  const [best] = candidates;
  if (!best || best.ref === current) return current;
  if (!exists) return best.ref;
  if (rank(best.ref) >= rank(current)) return current;

  const maker = await pushThatMade(db, repoId, current);
  if (!maker) return current;
  // One student must not take the whole class off the branch that staff set up.
  return kind === "shared" && best.byStudent && !maker.byStudent ? current : best.ref;
}
