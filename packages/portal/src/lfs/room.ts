/** Measures what the limits of size need to know about an upload, and asks `decide`. */
import { decide } from "@coursegit/core/decision/decide";
import { repoLimitOf } from "@coursegit/core/decision/lfs-upload";
import type { Verdict } from "@coursegit/core/decision/verdict";
import type { LfsObject } from "@coursegit/core/lfs-pointer";
import { Refused } from "@coursegit/core/refusal";
import { type Admission, auditRefusal } from "@coursegit/gate/access/admit";
import type { Caller } from "@coursegit/gate/identity/caller";
import { objectsOfRepo } from "@coursegit/gate/lfs/objects.queries";
import { ownUploads } from "@coursegit/gate/lfs/received.queries";
import type { Services } from "@coursegit/gate/services";
import { repoBytes } from "@coursegit/repos/incoming";

export async function decideUpload(
  { db, settings }: Services,
  { id, dir, facts }: Admission,
  objects: LfsObject[],
  now: Date,
): Promise<Verdict> {
  const oids = objects.map(({ oid }) => oid);
  const sizes = await objectsOfRepo(db, facts, oids);
  // What the repository has already, from its starter code too, takes no further room. Nor does a second mention.
  const lacking = objects.filter(({ oid, size }) => sizes.get(oid) !== size);
  const lfsObjects = [...new Map(lacking.map((object) => [`${object.oid} ${object.size}`, object])).values()];
  const measures = lfsObjects.length > 0 && repoLimitOf(facts) !== null;
  const uploads = measures ? await ownUploads(db, id, facts.place) : [];
  const used = uploads.reduce((sum, { size }) => sum + size, measures ? await repoBytes(dir) : 0);
  return decide(facts, { lfsObjects, repoBytes: used, serverLimit: settings.maxPushBytes }, now);
}

/** Throws `Refused` unless the repository may take these objects. */
export async function requireRoom(
  services: Services,
  caller: Caller,
  repo: Admission,
  objects: LfsObject[],
  now = new Date(),
): Promise<void> {
  const verdict = await decideUpload(services, repo, objects, now);
  if (verdict.kind === "refused") {
    throw new Refused(await auditRefusal(services, caller, repo.facts, "lfs-upload", verdict));
  }
}
