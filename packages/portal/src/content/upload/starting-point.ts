/** The commit that an upload builds on, and the time that the upload gets by it. */
import { starterOf } from "@coursegit/core/places";
import type { Admission } from "@coursegit/gate/access/admit";
import type { Services } from "@coursegit/gate/services";
import { defaultBranch, readRef } from "@coursegit/repos/refs";
import { branchToPublish } from "../../starter/source.ts";
import { receivedAt } from "../../starter/versions.queries.ts";

export interface StartingPoint {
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
 * When the server had all that an upload commits: the zip, and the commit that it builds on. That commit may have
 * come while the zip was waiting for its turn. `arrival.parent` is the one that was there when the zip had arrived.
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
