/** Copies in the Git LFS objects of an imported repository. */
import { createReadStream } from "node:fs";
import { access, constants, stat } from "node:fs/promises";
import { join } from "node:path";
import { ADMIN } from "@coursegit/core/facts";
import type { LfsObject } from "@coursegit/core/lfs-pointer";
import { plural } from "@coursegit/core/text";
import { accessFacts } from "@coursegit/gate/access/facts.queries";
import { addObject, objectsOfRepo } from "@coursegit/gate/lfs/objects.queries";
import type { Services } from "@coursegit/gate/services";
import { pointersIn } from "@coursegit/repos/content/pointers";
import type { Refs } from "@coursegit/repos/copy";
import { repoDir } from "@coursegit/repos/folders";
import { gitLfsPath } from "@coursegit/repos/lfs-files";
import { whileHolding } from "@coursegit/repos/lfs-removal";
import { storeObject } from "@coursegit/repos/lfs-store";

const MAX_NAMED = 3;

/**
 * Takes from the source's `lfs/objects` all that the history of its refs points to, and the repository does not have
 * yet. So a second import adds what the first one lacked. Returns words for the end of the import's line, or "".
 */
export async function copyLargeFiles(
  services: Services,
  source: { dir: string; refs: Refs },
  repoId: string,
): Promise<string> {
  const { db, settings } = services;
  const tips = [...source.refs.values()];
  const pointers = await pointersIn(repoDir(settings.repoRoot, repoId), tips, { timeoutSeconds: 3600 });
  if (pointers.size === 0) return "";
  const wanted = new Map([...pointers.values()].map((object) => [`${object.oid} ${object.size}`, object]));
  const oids = [...wanted.values()].map(({ oid }) => oid);
  const present = await objectsOfRepo(db, await accessFacts(db, ADMIN, { id: repoId }, { deadlines: false }), oids);
  const lacking: string[] = [];
  for (const object of wanted.values()) {
    if (present.get(object.oid) === object.size) continue;
    if (!(await copyObject(services, join(source.dir, gitLfsPath(object.oid)), repoId, object)))
      lacking.push(object.oid);
  }
  if (lacking.length === 0) return `, with ${plural(wanted.size, "large file")}`;
  const named = lacking.slice(0, MAX_NAMED).map((oid) => oid.slice(0, 10));
  return (
    `, but without ${lacking.length} of its ${plural(wanted.size, "large file")}, missing or damaged in lfs/objects` +
    ` (${named.join(", ")}${lacking.length > MAX_NAMED ? ", …" : ""}). Run git lfs fetch --all there, and import again`
  );
}

/** False if the file is not that object. */
async function copyObject({ db, settings }: Services, file: string, repoId: string, object: LfsObject) {
  const found = await access(file, constants.R_OK)
    .then(() => stat(file))
    .catch(() => null);
  if (!found?.isFile() || found.size !== object.size) return false;
  return whileHolding(settings.repoRoot, object.oid, async () => {
    if (!(await storeObject(settings.repoRoot, object, createReadStream(file)))) return false;
    await addObject(db, repoId, object, new Date());
    return true;
  });
}
