/**
 * Finds the copies that are out of date, so that the gate need not know of mirrors. Following the push record finds a
 * push at once. Comparing each repository's refs with what was last copied finds everything else: refs that the server
 * moved, a renaming, a URL changed by SQL, and a push whose row was committed after a later one.
 */
import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { isRepoId } from "@coursegit/core/names";
import { batches } from "@coursegit/db/batches";
import type { Db } from "@coursegit/db/connection";
import type { Services } from "@coursegit/gate/services";
import { repoDir } from "@coursegit/repos/folders";
import { visibleRefs } from "@coursegit/repos/visible-refs";
import { queueCopies, queuedRepoIds, removeCopies } from "./copy-queue.queries.ts";
import { markPushesSeen, mirrorScopes, mirrorsBehindRecord } from "./mirrors.queries.ts";
import { newestPushId, reposPushedTo, type Source, sourcesOf } from "./sources.queries.ts";

/** After a comparison it rests this long for each thing that it has read, so that it takes little of the portal's time. */
const REST_MILLISECONDS = { mirror: 50, repository: 10, ref: 1, atMost: 300_000 };

export const sha256 = (text: string): string => createHash("sha256").update(text).digest("hex");

export function fingerprintOf(url: string, { names }: Source, refs: Map<string, string>): string {
  return sha256(JSON.stringify([url, names, [...refs]]));
}

export const idsOf = (sources: Source[]): string[] => sources.map(({ id }) => id);

/** Queues the repositories that were pushed to since the last call, and all repositories of a new mirror. */
export async function followRecord(db: Db): Promise<void> {
  const behind = await mirrorsBehindRecord(db);
  if (behind.length === 0) return;
  const newest = await newestPushId(db);
  const pushed = await reposPushedTo(db, Math.min(...behind.map(({ seenPushId }) => seenPushId ?? newest)), newest);
  for (const mirror of behind) {
    const { id, repoId, courseId, seenPushId } = mirror;
    if (seenPushId === null) {
      await queueCopies(db, id, idsOf(await sourcesOf(db, mirror)));
      continue;
    }
    const own = pushed
      .filter((push) => (courseId === null ? push.repoId === repoId : push.courseId === courseId))
      .filter(({ lastPushId }) => (lastPushId ?? 0) > seenPushId);
    for (const batch of batches(own.map((push) => push.repoId)))
      await queueCopies(db, id, idsOf(await sourcesOf(db, mirror, batch)));
  }
  await markPushesSeen(
    db,
    behind.map(({ id }) => id),
    newest,
  );
}

/** Queues the repositories that differ from their last copy, and forgets those that a mirror has stopped copying. */
export async function compareRefs({ db, settings }: Services, stop: AbortSignal): Promise<void> {
  let rest = 0;
  for (const mirror of await mirrorScopes(db)) {
    const queued = await queuedRepoIds(db, mirror.id);
    const sources = await sourcesOf(db, mirror);
    const current = new Set(idsOf(sources));
    await removeCopies(
      db,
      mirror.id,
      queued.filter((id) => !current.has(id)),
    );

    rest += REST_MILLISECONDS.mirror + REST_MILLISECONDS.repository * sources.length;
    const changed: Source[] = [];
    for (const source of sources) {
      if (stop.aborted) return;
      if (source.state === null) changed.push(source);
      if (source.state !== "copied" || !isRepoId(source.id)) continue;
      // A repository that cannot be read is queued too. Its attempt then stores the reason.
      const refs = await visibleRefs(repoDir(settings.repoRoot, source.id)).catch(() => null);
      rest += REST_MILLISECONDS.ref * (refs?.size ?? 0);
      if (!refs || fingerprintOf(mirror.url, source, refs) !== source.fingerprint) changed.push(source);
    }
    await queueCopies(db, mirror.id, idsOf(changed));
  }
  await sleep(Math.min(rest, REST_MILLISECONDS.atMost), undefined, { signal: stop }).catch(() => {});
}
