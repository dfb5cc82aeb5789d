/** Decides about a download, and leaves the sending to nginx. */
import { Refused, refuse } from "@coursegit/core/refusal";
import { urlPrefix } from "@coursegit/core/settings";
import { objectsOfRepo } from "@coursegit/gate/lfs/objects.queries";
import type { Services } from "@coursegit/gate/services";
import { isStored, pathInStore } from "@coursegit/repos/lfs-store";
import { admitLfs, type LfsRequest } from "./requests.ts";

export const NO_SUCH_OBJECT = refuse(
  "not-found",
  "This large file was never uploaded to this repository.",
  "Whoever has it can upload it with: git lfs push --all origin",
);

const LOST = refuse(
  "not-found",
  "The server has lost this large file.",
  "Tell your course staff. Whoever has it can upload it again with: git lfs push --all origin",
);

export async function downloadObject(services: Services, request: LfsRequest, oid: string): Promise<Response> {
  const { db, settings, log } = services;
  const repo = await admitLfs(services, request, { access: "read", action: "lfs-download" });
  const size = (await objectsOfRepo(db, repo.facts, [oid])).get(oid);
  if (size === undefined) throw new Refused(NO_SUCH_OBJECT);
  if (!isStored(settings.repoRoot, { oid, size })) {
    log.error({ requestId: request.caller.requestId, repoId: repo.id, oid }, "an LFS object is missing or cut short");
    throw new Refused(LOST);
  }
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
