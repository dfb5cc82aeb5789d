/** Packs repositories and clears what crashes leave behind, while pushes go on. */
import { lstat, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { ifMissing, SCRATCH } from "./folders.ts";
import { git, lines } from "./git.ts";
import { QUARANTINE } from "./incoming.ts";
import { breakIfDead, PACKED_REFS_LOCKS } from "./locks.ts";
import { keepCommits } from "./refs.ts";

const DAY = 86_400_000;
/**
 * How long unreachable objects are kept. A push's objects are unreachable until its ref moves, so they cannot go at
 * once.
 */
const GRACE_DAYS = 14;
const MAX_LOOSE_OBJECTS = 200;
const MAX_PACKS = 10;
const SLOW = { timeoutSeconds: 3600 };

const namesIn = (dir: string, recursive = false): Promise<string[]> => readdir(dir, { recursive }).catch(ifMissing([]));

async function isOlder(path: string, age: number): Promise<boolean> {
  const found = await lstat(path).catch(ifMissing(null));
  return found !== null && Date.now() - found.mtimeMs > age;
}

/** Starts no process, so that a night's run over idle repositories is quick. */
export async function needsPacking(dir: string): Promise<boolean> {
  const objects = join(dir, "objects");
  if ((await namesIn(join(objects, "pack"))).filter((name) => name.endsWith(".pack")).length > MAX_PACKS) return true;
  let loose = 0;
  for (const folder of (await readdir(objects)).filter((name) => /^[0-9a-f]{2}$/.test(name))) {
    for (const name of await namesIn(join(objects, folder))) {
      if (++loose > MAX_LOOSE_OBJECTS || (await isOlder(join(objects, folder, name), GRACE_DAYS * DAY))) return true;
    }
  }
  return false;
}

/** Fails before it removes anything if one of the `recorded` commits is missing. */
export async function collectGarbage(dir: string, recorded: string[]): Promise<void> {
  // Pin the recorded commits that no ref reaches. A push pins what it rewinds, so these are from refs that someone
  // moved by hand.
  const input = recorded.map((commit) => `${commit}\n`).join("");
  const adrift = new Set(
    lines(
      await git(dir, ["rev-list", "--objects", "--no-object-names", "--stdin", "--not", "--all"], { ...SLOW, input }),
    ),
  );
  await keepCommits(
    dir,
    recorded.filter((commit) => adrift.has(commit)),
  );
  // Packing and pruning are separate steps, and each reads the refs anew. If one misses a commit just as a push
  // replaces its ref with a pin, the other sees it.
  const env = { GIT_CONFIG_PARAMETERS: "'gc.cruftPacks=false' 'gc.writeCommitGraph=false'" };
  await git(dir, ["gc", "--quiet", "--no-prune"], { ...SLOW, env });
  await git(dir, ["prune", `--expire=${GRACE_DAYS}.days.ago`], SLOW);
}

/** Removes it if nothing in it has changed for a day. */
async function removeIfAbandoned(path: string): Promise<boolean> {
  if (!(await isOlder(path, DAY))) return false;
  for (const name of await namesIn(path, true)) if (!(await isOlder(join(path, name), DAY))) return false;
  await rm(path, { recursive: true, force: true });
  return true;
}

/** Removes abandoned quarantines, half-written packs and dead locks. Returns how many. */
export async function clearLeftovers(dir: string): Promise<number> {
  const [objects, packs] = [join(dir, "objects"), join(dir, "objects/pack")];
  const litter = [
    ...(await namesIn(objects)).filter((name) => QUARANTINE.test(name)).map((name) => join(objects, name)),
    ...(await namesIn(packs)).filter((name) => /^(tmp_|\.tmp-)/.test(name)).map((name) => join(packs, name)),
  ];
  const refLocks = (await namesIn(join(dir, "refs"), true)).filter((name) => name.endsWith(".lock"));
  let removed = 0;
  for (const path of litter) if (await removeIfAbandoned(path)) removed++;
  for (const name of ["HEAD.lock", "gc.pid.lock", ...PACKED_REFS_LOCKS, ...refLocks.map((lock) => `refs/${lock}`)]) {
    if (await breakIfDead(dir, name)) removed++;
  }
  return removed;
}

export async function clearScratch(root: string): Promise<number> {
  let removed = 0;
  for (const name of await namesIn(join(root, SCRATCH)))
    if (await removeIfAbandoned(join(root, SCRATCH, name))) removed++;
  return removed;
}
