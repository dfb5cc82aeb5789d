/** Tells git-lfs, for each of some objects, where to upload or download it. */
import type { LfsObject } from "@coursegit/core/lfs-pointer";
import { objectsOfRepo } from "@coursegit/gate/lfs/objects.queries";
import { issueTicket, type LfsLink, lfsLink } from "@coursegit/gate/lfs/tickets";
import type { Services } from "@coursegit/gate/services";
import { isStored } from "@coursegit/repos/lfs-store";
import { isLost, LOST, NO_SUCH_OBJECT } from "./download.ts";
import { admitLfs, type LfsRequest } from "./requests.ts";
import { requireRoom } from "./room.ts";
import type { Batch } from "./transfer.shapes.ts";

/** With neither actions nor an error, git-lfs has nothing to upload. */
interface ObjectAnswer extends LfsObject {
  /** Keeps git-lfs from asking for a password to add to the link's own header. */
  authenticated?: true;
  actions?: Record<string, LfsLink>;
  error?: { code: number; message: string };
}

export async function answerBatch(services: Services, request: LfsRequest, batch: Batch): Promise<ObjectAnswer[]> {
  const { db, settings } = services;
  const { caller, path } = request;
  const { operation, objects } = batch;
  const access = operation === "upload" ? "write" : "read";
  const repo = await admitLfs(services, request, { access, action: `lfs-${operation}` });
  const oids = objects.map(({ oid }) => oid);
  // Only this repository's objects are looked at. The answer must not show whether another one has an object.
  const sizes = await objectsOfRepo(db, repo.facts, oids);
  const has = ({ oid, size }: LfsObject): boolean => sizes.get(oid) === size;
  if (operation === "upload") await requireRoom(services, caller, repo, objects);

  // A ticket gets itself back, or it could be renewed for ever.
  const needsTicket = !request.ticket && caller.principal.kind !== "anonymous";
  const ticket = needsTicket
    ? await issueTicket(services, caller.principal, { path, repoId: repo.id, access })
    : request.ticket;
  const link = (rest: string): LfsLink => lfsLink(settings, path, ticket, `/objects/${rest}`);

  const toDownload = (object: LfsObject): ObjectAnswer => {
    if (has(object) && !isLost(services, repo.id, object))
      return { ...object, authenticated: true, actions: { download: link(object.oid) } };
    const { why, next } = has(object) ? LOST : NO_SUCH_OBJECT;
    return { ...object, error: { code: 404, message: `${why} ${next}` } };
  };

  const toUpload = (object: LfsObject): ObjectAnswer => {
    // If the server has lost the bytes, `git lfs push --all` sends them again.
    if (has(object) && isStored(settings.repoRoot, object)) return object;
    const actions = { upload: link(`${object.oid}?size=${object.size}`), verify: link("verify") };
    return { ...object, authenticated: true, actions };
  };

  return objects.map(operation === "upload" ? toUpload : toDownload);
}
