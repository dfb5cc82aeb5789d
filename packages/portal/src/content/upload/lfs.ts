/**
 * Does for a zip what git-lfs does for `git add`: it puts a pointer in place of each file that `.gitattributes` tracks.
 * Otherwise every clone would show those files as changed, and a protected one would differ from its pointer.
 */

import { createHash } from "node:crypto";
import { type LfsObject, MAX_POINTER_BYTES, parsePointer } from "@coursegit/core/lfs-pointer";
import { printable } from "@coursegit/core/text";
import type { Admission } from "@coursegit/gate/access/admit";
import { addObject } from "@coursegit/gate/lfs/objects.queries";
import { receivedObjects } from "@coursegit/gate/lfs/received.queries";
import { isOtherLfsServer } from "@coursegit/gate/push/lfs-files";
import type { Services } from "@coursegit/gate/services";
import { whileHolding } from "@coursegit/repos/lfs-removal";
import { storeObject } from "@coursegit/repos/lfs-store";
import type { NewCommit, NewFile } from "@coursegit/repos/upload/draft";
import { lfsTracking } from "@coursegit/repos/upload/lfs-tracking";

/** The objects that a zip brings and the repository lacks, each by the ID of its pointer's blob. */
export type Enclosed = Map<string, LfsObject & Pick<NewFile, "read">>;

export async function withPointers(
  { db, settings }: Services,
  repo: Admission,
  scratch: string,
  wanted: NewCommit,
): Promise<{ files: NewFile[]; enclosed: Enclosed; warnings: string[] }> {
  const { paths, server } = await lfsTracking(repo.dir, scratch, wanted);
  const enclosed: Enclosed = new Map();
  const files: NewFile[] = [];
  const warnings: string[] = [];
  const elsewhere = server !== null && isOtherLfsServer(settings, repo.facts, server);
  for (const file of wanted.files) {
    const object = paths.has(file.path) ? await objectOf(file) : null;
    // A clone would ask the other server for the object, and fail.
    if (object && elsewhere) {
      warnings[0] ??= `The .lfsconfig names ${printable(server.hostname, 200)}, which an upload cannot send to. So files that belong into Git LFS, such as ${printable(file.path, 200)}, were committed as ordinary files.`;
    }
    if (!object || elsewhere) {
      files.push(file);
      continue;
    }
    const pointer = Buffer.from(
      `version https://git-lfs.github.com/spec/v1\noid sha256:${object.oid}\nsize ${object.size}\n`,
    );
    const blob = createHash("sha1").update(`blob ${pointer.length}\0`).update(pointer).digest("hex");
    enclosed.set(blob, { ...object, read: file.read });
    files.push({
      ...file,
      size: pointer.length,
      async *read() {
        yield pointer;
      },
    });
  }
  const received = await receivedObjects(db, repo.id, repo.facts.place, [...enclosed.values()]);
  return { files, enclosed: new Map([...enclosed].filter(([, object]) => !received(object))), warnings };
}

/** Null for what git-lfs leaves as it is: a link, an empty file, or a file that is a pointer already. */
async function objectOf({ mode, size, read }: NewFile): Promise<LfsObject | null> {
  if (mode === "120000" || size === 0) return null;
  const hash = createHash("sha256");
  const small: Buffer[] = [];
  for await (const chunk of read()) {
    hash.update(chunk);
    if (size <= MAX_POINTER_BYTES) small.push(chunk);
  }
  return parsePointer(Buffer.concat(small)) ? null : { oid: hash.digest("hex"), size };
}

/** Call it once the push is approved, so that a refused upload stores nothing. */
export async function storeEnclosed(
  { db, settings }: Services,
  repoId: string,
  enclosed: Enclosed,
  arrivedAt: Date,
): Promise<void> {
  for (const object of enclosed.values()) {
    await whileHolding(settings.repoRoot, object.oid, async () => {
      const stored = await storeObject(settings.repoRoot, object, object.read());
      if (!stored) throw new Error("a zip changed while it was read");
      await addObject(db, repoId, object, arrivedAt);
    });
  }
}
