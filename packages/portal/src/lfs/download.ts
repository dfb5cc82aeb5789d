/** Decides about a download, and leaves the sending to nginx. */
import { HOW_TO_SEND, type LfsObject } from "@coursegit/core/lfs-pointer";
import { Refused, refuse } from "@coursegit/core/refusal";
import { urlPrefix } from "@coursegit/core/settings";
import { objectsOfRepo } from "@coursegit/gate/lfs/objects.queries";
import type { Services } from "@coursegit/gate/services";
import { isStored, pathInStore } from "@coursegit/repos/lfs-store";
import { admitLfs, type LfsRequest } from "./requests.ts";

export const NO_SUCH_OBJECT = refuse(
  "not-found",
  "This large file was never uploaded to this repository.",
  HOW_TO_SEND,
);

export const LOST = refuse(
  "not-found",
  "The server has lost this large file.",
  `Tell your course staff. ${HOW_TO_SEND}`,
);

/** Whether the bytes of an object that the repository has are gone from the disk. The operator's log is told. */
export function isLost({ settings, log }: Services, repoId: string, object: LfsObject): boolean {
  if (isStored(settings.repoRoot, object)) return false;
  log.error({ repoId, oid: object.oid }, "an LFS object is missing or cut short");
  return true;
}

export async function downloadObject(services: Services, request: LfsRequest, oid: string): Promise<Response> {
  const { db, settings } = services;
  const repo = await admitLfs(services, request, { access: "read", action: "lfs-download" });
  const size = (await objectsOfRepo(db, repo.facts, [oid])).get(oid);
  if (size === undefined) throw new Refused(NO_SUCH_OBJECT);
  if (isLost(services, repo.id, { oid, size })) throw new Refused(LOST);
  // nginx keeps these headers, and takes the body from its internal location. See nginx/locations.conf.
  const headers = {
    "x-accel-redirect": `${urlPrefix(settings)}/-/internal/lfs/${pathInStore(oid)}`,
    "content-type": "application/octet-stream",
    "content-disposition": "attachment",
    "cache-control": "private, no-store",
    "content-length": "0",
  };
  return new Response(null, { headers });
}
