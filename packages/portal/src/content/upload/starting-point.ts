/** Finds the commit that an upload builds on, and the time that counts as the upload's. */
import { starterOf } from "@coursegit/core/places";
import type { Admission } from "@coursegit/gate/access/admit";
import type { Services } from "@coursegit/gate/services";
import { defaultBranch, readRef } from "@coursegit/repos/refs";
import { branchToPublish } from "../../starter/source.ts";
import { receivedAt } from "../../starter/versions.queries.ts";

/** `before` is where the branch stands, and null for a new branch. `parent` is the new commit's parent. */
interface StartingPoint {
  ref: string;
  before: string | null;
  parent: string | null;
}

/** A new branch starts from the default branch, or else from the starter code. */
export async function startingPoint(services: Services, repo: Admission, named: string | null): Promise<StartingPoint> {
  const { dir, facts } = repo;
  const main = facts.place?.slot.kind === "source" ? await branchToPublish(services, repo) : await defaultBranch(dir);
  const ref = named ?? main;
  const before = await readRef(dir, ref);
  return { ref, before, parent: before ?? (await readRef(dir, main)) ?? starterOf(facts)?.commit ?? null };
}

/**
 * Usually the time at which the zip arrived. But the branch may have moved while the zip waited in the queue. Then the
 * upload takes the time of that later commit, or else work pushed after a deadline would count as on time.
 * `arrival.parent` is where the branch stood when the zip arrived.
 */
export async function timeOfUpload(
  { db }: Services,
  { id, facts }: Admission,
  arrival: { at: Date; parent: string | null },
  parent: string | null,
): Promise<Date> {
  if (parent === null || parent === arrival.parent) return arrival.at;
  const received = (await receivedAt(db, id, facts.place?.task?.id ?? null, parent)) ?? new Date();
  return new Date(Math.max(received.getTime(), arrival.at.getTime()));
}
