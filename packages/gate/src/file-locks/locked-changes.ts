/**
 * Finds the files that one ref of a push changes, although someone else has locked them. It compares the ref's files
 * before and after, so a later commit can undo a change. It never goes by a commit's author, which anyone can set.
 */
import { hash } from "node:crypto";
import type { Facts } from "@coursegit/core/facts";
import { type FileLock, fileKey, type LockedChanges, lockKey } from "@coursegit/core/file-locks";
import { pacer } from "@coursegit/core/pace";
import { starterOf } from "@coursegit/core/places";
import { MAIN_REF, NO_COMMIT, type RefUpdate } from "@coursegit/core/refs";
import { pathText } from "@coursegit/core/repair-commands";
import type { Db } from "@coursegit/db/connection";
import { EMPTY_TREE } from "@coursegit/repos/git";
import { eachEntry, eachFile, type PushInspection, peel, sharedCommit } from "@coursegit/repos/inspection";
import { newCommits } from "@coursegit/repos/large-files";
import { defaultBranch, readRef } from "@coursegit/repos/refs";
import { LRUCache } from "lru-cache";
import { activeLocks, locksOfOthers } from "./active-locks.ts";
import { lastPushedBy } from "./file-locks.queries.ts";

/** The holder's changes are looked for on this many of the branches that they pushed last. */
const MAX_HOLDER_BRANCHES = 20;
/** A new branch is compared with this many of the server's commits that it builds on. */
const MAX_BASES = 20;

/** A few kilobytes of nested trees can spell one name in 100,000 ways. A refusal names this many. */
const MAX_NAMED_SPELLINGS = 10;
/**
 * No spelling of a lock's path is longer: `file_locks` holds 1,000 bytes, and another spelling takes at most three times
 * as many. Longer names must not reach `fileKey`, whose time grows with the square of a name's accents.
 */
const MAX_SPELLING_BYTES = 3000;

/**
 * The locked files of a commit, by `fileKey`. One key has several files if their names differ only by case. `digest`
 * covers the names, modes and contents of them all.
 */
type LockedFiles = Map<string, { paths: string[]; digest: string }>;

/** A function that gives the locked changes of each ref. A repository without locks costs no query and no git process. */
export async function lockedChangeCheck(
  db: Db,
  facts: Facts,
  push: PushInspection,
  pushedAt: Date,
): Promise<(update: RefUpdate) => Promise<LockedChanges | undefined>> {
  const { repo } = facts;
  const theirs = await locksOfOthers(db, facts);
  if (!repo || theirs.length === 0) return async () => undefined;

  const history = historyOf(push, theirs);
  const head = await readRef(push.dir, await defaultBranch(push.dir));
  const common = [head, starterOf(facts)?.commit].flatMap((commit) => commit ?? []);
  const pushedBy = remembered((userId: number) => lastPushedBy(db, repo.id, userId, MAX_HOLDER_BRANCHES));

  return async ({ ref, before, after }) => {
    const tip = after === NO_COMMIT || ref.startsWith("refs/notes/") ? null : await history.commitOf(after);
    if (!tip) return undefined;
    // A new `main` can become the default branch by this push alone, so it is compared with the present one.
    const base = before !== NO_COMMIT ? await history.commitOf(before) : ref === MAIN_REF ? head : null;
    const bases = base ? [base] : await basesOfNewRef(push, tip);

    const changed: FileLock[] = [];
    for (const lock of theirs) {
      if (!(await history.anyHas(bases, lock, await history.version(tip, lock)))) changed.push(lock);
    }
    const refused: FileLock[] = [];
    for (const lock of await activeLocks(db, repo.id, changed, pushedAt)) {
      const sources = { holders: await pushedBy(lock.userId), common };
      if (!(await onlyCarriesChange(history, lock, { base, tip }, sources))) refused.push(lock);
    }
    const [first, ...rest] = refused;
    const [source = EMPTY_TREE] = bases;
    if (!first) return undefined;
    const isOnServer = (await basesOfNewRef(push, tip)).includes(tip);
    return {
      locks: [first, ...rest],
      source,
      paths: await history.paths([source, tip], refused),
      commit: tip,
      newCommits: isOnServer ? { parents: [tip] } : await newCommits(push, { ref, before, after }),
    };
  };
}

/**
 * Whether the ref only catches up with a version of the file that the holder has pushed, or that the default branch or
 * the starter code has. A merge, a rebase and a cherry-pick do that. Going back to an older version does not.
 */
async function onlyCarriesChange(
  history: History,
  lock: FileLock,
  { base, tip }: { base: string | null; tip: string },
  { holders, common }: { holders: string[]; common: string[] },
): Promise<boolean> {
  const [had, has] = [await history.version(base, lock), await history.version(tip, lock)];
  for (const id of [...common, ...holders]) {
    const end = await history.commitOf(id);
    // The pusher may have merged that branch when it was at an earlier commit.
    for (const source of end ? [end, await history.sharedCommit(tip, end)] : []) {
      if (!source || (await history.version(source, lock)) !== has) continue;
      const atFork = await history.version(base && (await history.sharedCommit(base, source)), lock);
      if (atFork === has) continue;
      // If both sides have changed the file, the ref loses its own version. That must not be the holder's.
      if (atFork === had || !(await history.anyHas(holders, lock, had))) return true;
    }
  }
  return false;
}

/** The commits on the server that a new ref builds on. That is `tip` itself, if the server has it already. */
async function basesOfNewRef(push: PushInspection, tip: string): Promise<string[]> {
  const bases: string[] = [];
  let isNew = false;
  await eachEntry(push, ["rev-list", "--boundary", tip, "--not", "--all"], {}, (line) => {
    if (line.startsWith("-")) bases.push(line.slice(1));
    else isNew = true;
  });
  if (!isNew) return [tip];
  return bases.length > 0 ? bases.slice(0, MAX_BASES) : [EMPTY_TREE];
}

type History = ReturnType<typeof historyOf>;

/** Questions about commits and their locked files. Git is asked each only once, however many locks and refs there are. */
function historyOf(push: PushInspection, locks: FileLock[]) {
  const keys = new Map(locks.map((lock) => [lock, lockKey(lock)]));
  const pace = pacer();
  const lockedKeys = new Set(keys.values());
  const commitOf = remembered((id: string) => peel(push, id, "commit"));
  const shared = remembered((pair: string) => sharedCommit(push, pair.slice(0, 40), [pair.slice(40)]));
  const listing = remembered(async (id: string) => {
    const files: LockedFiles = new Map();
    // The push record can name a commit that has been removed since, with a withdrawn starter version.
    if (id === EMPTY_TREE || !(await commitOf(id))) return files;
    await eachFile(push, id, ({ path, mode, id }) => {
      if (path.length > MAX_SPELLING_BYTES) return;
      const key = fileKey(pathText(path));
      if (!lockedKeys.has(key)) return;
      const { paths = [], digest = "" } = files.get(key) ?? {};
      if (paths.length < MAX_NAMED_SPELLINGS) paths.push(path);
      files.set(key, { paths, digest: hash("sha256", `${digest} ${mode} ${id} ${path}`) });
    });
    return files;
  });
  const filesOf = async (id: string | null, lock: FileLock) =>
    (id && (await listing(id)).get(keys.get(lock) ?? "")) || { paths: [], digest: "" };
  /** Text that is equal for two commits exactly if they have the file with the same name, mode and content, or lack it. */
  async function version(id: string | null, lock: FileLock): Promise<string> {
    await pace();
    return (await filesOf(id, lock)).digest;
  }

  return {
    commitOf,
    version,
    sharedCommit: (a: string, b: string) => shared(a + b),
    async anyHas(ids: string[], lock: FileLock, wanted: string): Promise<boolean> {
      for (const id of ids) if ((await version(id, lock)) === wanted) return true;
      return false;
    },
    async paths(ids: string[], of: FileLock[]): Promise<string[]> {
      const paths = new Set<string>();
      for (const lock of of) for (const id of ids) for (const path of (await filesOf(id, lock)).paths) paths.add(path);
      return [...paths];
    },
  };
}

function remembered<Key extends string | number, Value>(find: (key: Key) => Promise<Value>) {
  const known = new LRUCache<Key, Promise<Value>>({ max: 100 });
  return (key: Key): Promise<Value> => {
    const value = known.get(key) ?? find(key);
    known.set(key, value);
    return value;
  };
}
