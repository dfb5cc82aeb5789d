/** Finds refs that do not stand where the push record says. It is safe during pushes. */
import { isBranch, KEPT_REFS, NO_COMMIT, STARTER_REF } from "@coursegit/core/refs";
import type { Services } from "@coursegit/gate/services";
import { type RefHistory, refHistoryOf } from "@coursegit/portal/repositories/ref-history.queries";
import { repoDir } from "@coursegit/repos/folders";
import { refNames } from "@coursegit/repos/ref-names";
import { readRefs } from "@coursegit/repos/refs";
import { isStarterVersion } from "@coursegit/repos/starter-store";
import { type ComparedRepo, type FoundDisagreement, starterCommits } from "./compare-record.queries.ts";

const lastMoves = ({ recorded }: RefHistory) => new Map(recorded.map((move) => [move.ref, move]));
const orNull = (commit = NO_COMMIT): string | null => (commit === NO_COMMIT ? null : commit);

export async function compareWithRecord(services: Services, repo: ComparedRepo): Promise<FoundDisagreement[]> {
  const { db, settings } = services;
  const dir = repoDir(settings.repoRoot, repo.id);
  const record = lastMoves(await refHistoryOf(db, repo.id));
  const present = repo.onlyPushed ? await refNames(dir) : [];
  const pushable = present.filter((ref) => ref !== STARTER_REF && !ref.startsWith(`${KEPT_REFS}/`));
  const refs = await readRefs(dir, [...new Set([...record.keys(), ...pushable])]);
  const differing = [...refs].filter(([ref, commit]) => commit !== (record.get(ref)?.after ?? NO_COMMIT));
  if (differing.length === 0) return [];

  // A difference may come from a push that was under way. Git moves a ref only once the push's intent is stored, so
  // reading the history again shows such a push.
  const history = await refHistoryOf(db, repo.id);
  const recordNow = lastMoves(history);
  const underWay = new Set(history.intended.map(({ ref, after }) => `${ref} ${after}`));
  const found: FoundDisagreement[] = [];
  for (const [ref, commit] of differing) {
    const last = record.get(ref);
    if (recordNow.get(ref)?.id !== last?.id || underWay.has(`${ref} ${commit}`)) continue;
    if (!last && isBranch(ref) && (await isStarterCode(services, repo, commit))) continue;
    const lastPushId = last?.id ?? 0;
    found.push({ repoId: repo.id, ref, recorded: orNull(last?.after), actual: orNull(commit), lastPushId });
  }
  return found;
}

/** The store may lack a version that was withdrawn, and the table one that was published during a backup. */
async function isStarterCode({ db, settings }: Services, { taskId }: ComparedRepo, commit: string): Promise<boolean> {
  if (taskId === null) return false;
  return (
    (await isStarterVersion(settings.repoRoot, taskId, commit)) || (await starterCommits(db, taskId)).includes(commit)
  );
}
