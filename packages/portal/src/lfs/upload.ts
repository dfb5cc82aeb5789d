/** Takes the bytes of one object, and adds it to a repository. */
import { repoLimitOf } from "@coursegit/core/decision/lfs-upload";
import { perKeyQueue } from "@coursegit/core/fair-queue";
import type { LfsObject } from "@coursegit/core/lfs-pointer";
import { fullName } from "@coursegit/core/places";
import { Refused, throwRefusal } from "@coursegit/core/refusal";
import { transaction } from "@coursegit/db/connection";
import { type Admission, auditRefusal } from "@coursegit/gate/access/admit";
import { accessFacts } from "@coursegit/gate/access/facts.queries";
import { lockRepoRow } from "@coursegit/gate/access/repo-rows.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import { addObject, objectsOfRepo } from "@coursegit/gate/lfs/objects.queries";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { whileHolding } from "@coursegit/repos/lfs-removal";
import { storeObject } from "@coursegit/repos/lfs-store";
import { arriving, stillSignedIn } from "../frame/uploads.ts";
import { NO_SUCH_OBJECT } from "./download.ts";
import { admitLfs, type LfsRequest } from "./requests.ts";
import { decideUpload, requireRoom } from "./room.ts";

const ACTION = "lfs-upload";

/** git-lfs sends 8 files at once. No limit is shared among callers, so nobody's slow uploads hold another's up. */
const uploads = perKeyQueue(16, "uploads of yours", 100);

export async function uploadObject(
  services: Services,
  request: LfsRequest,
  object: LfsObject,
  bytes: AsyncIterable<Uint8Array>,
): Promise<void> {
  const { caller } = request;
  const admitted = await admitLfs(services, request, { access: "write", action: ACTION });
  await requireRoom(services, caller, admitted, [object]);

  let repo = admitted;
  let arrivedAt = new Date();
  /** An upload can take long. If the task has closed or the caller has lost access meanwhile, nothing is stored. */
  async function decideAgain(): Promise<void> {
    arrivedAt = new Date();
    const { principal } = await stillSignedIn(services, caller);
    const facts = await accessFacts(services.db, principal, { id: admitted.id });
    repo = { ...admitted, facts: { ...facts, name: admitted.facts.name } };
    await requireRoom(services, caller, repo, [object], arrivedAt);
  }

  const { repoRoot } = services.settings;
  const leave = await uploads.enter();
  await whileHolding(repoRoot, object.oid, async () => {
    if (!(await storeObject(repoRoot, object, arriving(bytes), decideAgain))) {
      throwRefusal(
        "invalid",
        `What arrived is not the large file ${object.oid.slice(0, 10)}: its size or its hash differs.`,
        "Check your copy with git lfs fsck, and push again.",
      );
    }
    await addToRepo(services, caller, repo, object, arrivedAt);
  }).finally(leave);
}

async function addToRepo(
  services: Services,
  caller: Caller,
  repo: Admission,
  object: LfsObject,
  arrivedAt: Date,
): Promise<void> {
  const { id, facts } = repo;
  const refusal = await transaction(services.db, async (tx) => {
    // Uploads that run side by side have each found room for themselves alone. Here they take turns.
    if (repoLimitOf(facts) !== null) {
      await lockRepoRow(tx, id);
      const verdict = await decideUpload({ ...services, db: tx }, repo, [object], arrivedAt);
      if (verdict.kind === "refused") return verdict;
    }
    // A row for one of the starter code's objects would count against the student.
    if ((await objectsOfRepo(tx, facts, [object.oid])).size > 0) return null;
    await addObject(tx, id, object, arrivedAt);
    const event = { action: ACTION, target: fullName(facts), courseId: facts.place?.course.id, repoId: id };
    await auditChange(tx, caller, { ...event, detail: `${object.oid}, ${object.size} bytes` });
    return null;
  });
  if (refusal) throw new Refused(await auditRefusal(services, caller, facts, ACTION, refusal));
}

/** git-lfs asks this after each upload. */
export async function verifyObject(services: Services, request: LfsRequest, { oid, size }: LfsObject): Promise<void> {
  // As a read, so that a file that arrived in time is confirmed even if the task has closed since.
  const repo = await admitLfs(services, request, { access: "read", action: "lfs-verify", anyTicket: true });
  if ((await objectsOfRepo(services.db, repo.facts, [oid])).get(oid) !== size) throw new Refused(NO_SUCH_OBJECT);
}
