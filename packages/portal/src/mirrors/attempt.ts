/** One attempt to copy one repository: it holds the lease, pushes what differs, and stores the result. */
import { ADMIN, type Facts } from "@coursegit/core/facts";
import { parsePath } from "@coursegit/core/names";
import { fullName } from "@coursegit/core/places";
import { orThrow, Refused, throwRefusal } from "@coursegit/core/refusal";
import { printable } from "@coursegit/core/text";
import type { Db } from "@coursegit/db/connection";
import { accessFacts } from "@coursegit/gate/access/facts.queries";
import { describeFault } from "@coursegit/gate/logging/log";
import { wasPushedTo } from "@coursegit/gate/record/push-record.queries";
import type { Services } from "@coursegit/gate/services";
import { exists, repoDir } from "@coursegit/repos/folders";
import { visibleRefs } from "@coursegit/repos/visible-refs";
import { addressOf, destinationOf, fillIn } from "./address.ts";
import {
  type Claim,
  endAsCopied,
  endAsFailing,
  extendLease,
  freeDestination,
  queueCopies,
  releaseClaim,
  removeCopies,
  reserveDestination,
} from "./copy-queue.queries.ts";
import { type MirrorRow, mirrorById } from "./mirrors.queries.ts";
import { planCopy } from "./plan.ts";
import { withRemote } from "./remote.ts";
import { type Source, sourcesOf } from "./sources.queries.ts";
import { fingerprintOf, sha256 } from "./watch.ts";

const EXTEND_LEASE_MILLISECONDS = 5000;
const MAX_PAUSE_SECONDS = 600;

interface Attempt {
  claim: Claim;
  mirror: MirrorRow;
  source: Source;
  signal: AbortSignal;
  hasPushed?: boolean;
}

/** The repository's facts, and what `{path}` stands for: its full name or, if it has none, its ID. */
export async function locate(db: Db, id: string): Promise<{ facts: Facts; path: string }> {
  const facts = await accessFacts(db, ADMIN, { id }, { deadlines: false });
  const name = fullName(facts);
  return { facts, path: parsePath(name) === name ? name : id };
}

/** False if the attempt failed. */
export async function attemptCopy(services: Services, claim: Claim, stop: AbortSignal): Promise<boolean> {
  const { db, log } = services;
  const { mirrorId, repoId } = claim;
  const mirror = await mirrorById(db, mirrorId);
  const [source] = mirror ? await sourcesOf(db, mirror, [repoId]) : [];
  if (!mirror || !source) {
    await removeCopies(db, mirrorId, [repoId]);
    return true;
  }

  const leaseLost = new AbortController();
  const timer = setInterval(async () => {
    if (!(await extendLease(db, claim).catch(() => false))) leaseLost.abort();
  }, EXTEND_LEASE_MILLISECONDS);
  const attempt: Attempt = { claim, mirror, source, signal: AbortSignal.any([stop, leaseLost.signal]) };
  const result = await copy(services, attempt).then(
    (fingerprint) => ({ fingerprint }),
    (error) => ({ error: printable(error instanceof Refused ? error.message.trim() : describeFault(error), 1000) }),
  );
  clearInterval(timer);

  let heldLease: boolean;
  if ("fingerprint" in result) heldLease = await endAsCopied(db, claim, result.fingerprint);
  else if (attempt.signal.aborted) heldLease = await releaseClaim(db, claim);
  else {
    heldLease = await endAsFailing(db, claim, result.error, Math.min(2 ** claim.failures, MAX_PAUSE_SECONDS));
    log.warn({ mirror: mirror.name, repoId, result: result.error }, "a copy to a mirror will be tried again");
  }
  // Another attempt took over, and this one's older refs may have arrived after its newer ones.
  if (!heldLease && attempt.hasPushed && (await mirrorById(db, mirrorId))) await queueCopies(db, mirrorId, [repoId]);
  return "fingerprint" in result;
}

/** Returns the fingerprint of what the other side now holds. */
async function copy({ db, settings }: Services, attempt: Attempt): Promise<string> {
  const { claim, mirror, source, signal } = attempt;
  const address = orThrow(addressOf(mirror));
  const dir = repoDir(settings.repoRoot, source.id);
  const { facts, path } = await locate(db, source.id);
  const destination = sha256(destinationOf(address, path));
  const isFirstCopy = destination !== claim.destination;
  if (isFirstCopy && claim.destination !== null) await reserveDestination(db, claim, null);

  if (!(await exists(dir)) && (!isFirstCopy || (await wasPushedTo(db, source.id))))
    throwRefusal(
      "conflict",
      "The repository's folder is missing here, so its copy is left alone.",
      "Run: coursegit doctor",
    );
  const ours = await visibleRefs(dir);
  const fingerprint = fingerprintOf(mirror.url, source, ours);
  if (ours.size === 0 && isFirstCopy) return fingerprint;

  const url = fillIn(address.url, path);
  await withRemote(db, { mirror, address, url, dir, signal }, async (remote) => {
    const repo = { id: source.id, dir, facts };
    const { refspecs, foreign } = await planCopy(db, { repo, ours, theirs: await remote.refs(), isFirstCopy });
    if (foreign[0] !== undefined && !claim.overwrite) {
      // Without .git, a path of one word could be taken for another repository's ID.
      const repoArgument = path === source.id || path.includes("/") ? path : `${path}.git`;
      throwRefusal(
        "conflict",
        `${printable(url, 200)} holds work that did not come from this repository (${printable(foreign[0], 100)}), so it was left alone.`,
        `Check the url. To replace that work, run: coursegit mirrors retry ${mirror.name} --repo ${repoArgument} --overwrite`,
      );
    }
    if (isFirstCopy && claim.overwrite) await freeDestination(db, destination);
    if (isFirstCopy && !(await reserveDestination(db, claim, destination))) {
      const why = `${printable(url, 200)} is the destination of another mirror, so it was left alone.`;
      throwRefusal("conflict", why, "Give each repository an address of its own.");
    }
    if (refspecs.length === 0) return;
    if (!(await extendLease(db, claim))) throw new Error("another attempt has taken over");
    attempt.hasPushed = true;
    await remote.push(refspecs).catch(async (error) => {
      // The other side may have hidden its refs from us, so the next attempt must check them as strictly as this one.
      if (isFirstCopy) await reserveDestination(db, claim, null);
      throw error;
    });
  });
  return fingerprint;
}
