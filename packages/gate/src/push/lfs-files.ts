/** Measures the Git LFS files of a push: whether the server has their objects, and how large those are. */
import type { LackingObjects, LargeFiles } from "@coursegit/core/decision/push-facts";
import type { Facts } from "@coursegit/core/facts";
import type { LfsObject } from "@coursegit/core/lfs-pointer";
import { fullName, standingName } from "@coursegit/core/places";
import { NO_COMMIT, type RefUpdate } from "@coursegit/core/refs";
import { cloneUrls, type Settings } from "@coursegit/core/settings";
import { eachEntry, type PushInspection, withinTime } from "@coursegit/repos/inspection";
import { findFiles, newCommits } from "@coursegit/repos/large-files";
import { LFS_CONFIG, lfsUrlIn, MAX_LFS_CONFIG_BYTES } from "@coursegit/repos/lfs-config";
import { type PointerBlobs, readPointerBlobs } from "@coursegit/repos/pointer-blobs";
import { newPointers } from "@coursegit/repos/pushed-pointers";
import { ownUploads, receivedObjects } from "../lfs/received.queries.ts";
import type { Services } from "../services.ts";
import type { WaitingPush } from "./arrival.ts";

const MAX_LFS_CONFIGS = 10;

export interface PushedLfs {
  /** When the last of the objects arrived, in milliseconds. 0 if there is none. */
  completeAt: number;
  /** The size of the objects that the push adds. */
  bytes: number;
  /** The size of the object that a new pointer adds, and 0 for any other blob. */
  bytesOf(blob: string): number;
  /** The files over `limit` that a tip adds. */
  largeFiles(tip: string, limit: number): Promise<LargeFiles | undefined>;
  /** Answers only for the first ref that has such files, since the advice for the others would be the same. */
  lacking(update: RefUpdate): Promise<LackingObjects | undefined>;
  /**
   * The size of the objects that were uploaded for earlier pushes. Unless `exact`, which walks all history, it includes
   * those of pushes that were refused.
   */
  storedBytes(how: { exact: boolean }): Promise<number>;
}

const sizeOf = (objects: LfsObject[]): number =>
  [...new Map(objects.map(({ oid, size }) => [oid, size])).values()].reduce((sum, size) => sum + size, 0);

export async function measureLfs(
  { db, settings }: Services,
  facts: Facts,
  push: PushInspection,
  { repoId, updates, enclosed = new Map(), transport }: WaitingPush,
  defaultBranch: string,
): Promise<PushedLfs> {
  const added: PointerBlobs = new Map([...(await newPointers(push)), ...enclosed]);
  const received = await receivedObjects(db, repoId, facts.place, [...added.values()]);
  const comesAlong = new Set([...enclosed.values()].map(({ oid, size }) => `${oid} ${size}`));
  const absent = [...added].filter(
    ([, object]) => !received(object) && !comesAlong.has(`${object.oid} ${object.size}`),
  );
  const tips = updates.map(({ after }) => after).filter((after) => after !== NO_COMMIT);
  // git-lfs reads the file in the work tree, so the default branch's also holds for a push of other refs.
  const checkedOut = updates.some(({ ref }) => ref === defaultBranch) ? tips : ["HEAD", ...tips];
  const elsewhere = absent.length > 0 && (await namesOtherServer(settings, facts, push, checkedOut));
  if (elsewhere) for (const [blob] of absent) added.delete(blob);

  const sizes = (pointers: [string, LfsObject][]) => new Map(pointers.map(([blob, { size }]) => [blob, size]));
  let unreported = sizes(elsewhere ? [] : absent);
  return {
    completeAt: [...added.values()].reduce((last, object) => Math.max(last, +(received(object) ?? 0)), 0),
    bytes: sizeOf([...added.values()]),
    bytesOf: (blob) => added.get(blob)?.size ?? 0,
    largeFiles: (tip, limit) => findFiles(push, tip, sizes([...added].filter(([, { size }]) => size > limit))),

    async lacking(update) {
      const files = update.after === NO_COMMIT ? undefined : await findFiles(push, update.after, unreported);
      if (!files) return undefined;
      unreported = new Map();
      const urls = cloneUrls(settings, fullName(facts));
      const url = transport === "ssh" ? urls.ssh : urls.http;
      return { files, commit: update.after, newCommits: await newCommits(push, update), url };
    },

    async storedBytes({ exact }) {
      const oids = new Set([...added.values()].map(({ oid }) => oid));
      const earlier = (await ownUploads(db, repoId, facts.place)).filter(({ oid }) => !oids.has(oid));
      if (!exact || earlier.length === 0) return sizeOf(earlier);
      const used = await oidsInHistory(push);
      return sizeOf(earlier.filter(({ oid }) => used.has(oid)));
    },
  };
}

/** Whether any of the commits has a `.lfsconfig` that sends git-lfs somewhere else than to this repository. */
async function namesOtherServer(
  settings: Settings,
  facts: Facts,
  push: PushInspection,
  commits: string[],
): Promise<boolean> {
  const blobs = new Set<string>();
  const input = commits.map((commit) => `${commit}:${LFS_CONFIG}\n`).join("");
  await eachEntry(push, ["cat-file", "--batch-check"], { input }, (line) => {
    const [id = "", type, size] = line.split(" ");
    if (type === "blob" && Number(size) <= MAX_LFS_CONFIG_BYTES && blobs.size < MAX_LFS_CONFIGS) blobs.add(id);
  });
  for (const blob of blobs) {
    const url = await lfsUrlIn(push.dir, blob, withinTime(push));
    if (url && isOtherLfsServer(settings, facts, url)) return true;
  }
  return false;
}

/** Another repository on this server counts as another server, since git-lfs would upload the objects to that one. */
export function isOtherLfsServer(settings: Settings, facts: Facts, url: URL): boolean {
  const placeOf = ({ hostname, pathname }: URL): string =>
    hostname + pathname.replace(/(\.git)?(\/info\/lfs)?\/?$/, "");
  return [fullName(facts), ...(facts.place ? [standingName(facts.place)] : [])]
    .flatMap((name) => Object.values(cloneUrls(settings, name)))
    .every((own) => placeOf(new URL(own)) !== placeOf(url));
}

async function oidsInHistory(push: PushInspection): Promise<Set<string>> {
  const ids: string[] = [];
  await eachEntry(push, ["rev-list", "--objects", "--no-object-names", "--all"], {}, (id) => ids.push(id));
  return new Set([...(await readPointerBlobs(push.dir, ids, withinTime(push))).values()].map(({ oid }) => oid));
}
