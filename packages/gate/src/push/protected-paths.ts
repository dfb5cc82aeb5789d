/** Compares the protected files of a pushed commit with those that the student was given. docs/teachers/pushes.md has the rule. */
import type { ProtectedChanges } from "@coursegit/core/decision/push-facts";
import { pathPatterns } from "@coursegit/core/globs";
import { pacer } from "@coursegit/core/pace";
import { isBranch, MAIN_REF, NO_COMMIT, type RefUpdate } from "@coursegit/core/refs";
import { pathText } from "@coursegit/core/repair-commands";
import { eachFile, MAX_LISTED_ENTRIES, type PushInspection, peel, sharedCommit } from "@coursegit/repos/inspection";
import { LRUCache } from "lru-cache";
import type { Baselines, StarterUpdate } from "./baselines.ts";

/** The mode and ID of each protected file, by its path. */
type Files = Map<string, string>;

interface Offence {
  path: string;
  how: ProtectedChanges["first"]["how"];
  /** The commit that has the path as it must be. */
  source: string | null;
}

/** With more to restore, the advice names their folders. */
const MAX_NAMED_FILES = 5;
/** More would not fit into the commands of one refusal. */
const MAX_ADVISED_FILES = 2000;

export function protectedPathCheck(
  push: PushInspection,
  patterns: string,
  baselines: Baselines,
): (update: RefUpdate) => Promise<ProtectedChanges | undefined> {
  const pace = pacer();
  const listed = new LRUCache<string, Files>({ maxSize: MAX_LISTED_ENTRIES, sizeCalculation: ({ size }) => size + 1 });

  async function filesOf(commit: string | null | undefined): Promise<Files> {
    if (!commit) return new Map();
    const files = listed.get(commit) ?? (await protectedFiles(push, commit, patterns));
    listed.set(commit, files);
    return files;
  }

  /** The paths that a starter update gives another content. */
  async function updatedPaths({ to, from, newestSeen }: StarterUpdate, given: Files): Promise<Set<string>> {
    const [next, previous, seen] = [await filesOf(to), await filesOf(from), await filesOf(newestSeen)];
    const paths = new Set<string>();
    for (const files of [next, previous, seen]) {
      for (const path of files.keys()) {
        // If staff have changed a file in this one repository, their version stays, unless the update brings a change
        // that the branch has never had.
        const untouched = given.get(path) === previous.get(path);
        if (next.get(path) !== (untouched ? previous : seen).get(path)) paths.add(path);
        await pace();
      }
    }
    return paths;
  }

  async function compare({ ref, before, after }: RefUpdate, mayCount: boolean): Promise<ProtectedChanges | undefined> {
    const tip = isBranch(ref) ? after : await peel(push, after, "commit");
    const content = tip ?? (await peel(push, after, "tree"));
    if (content === null) return undefined;
    const { head, defaultBranch } = baselines;
    const [pushed, onDefault] = [await filesOf(content), await filesOf(head)];

    let base = head;
    if (tip && ref !== defaultBranch && !(mayCount && head)) {
      const previous = before === NO_COMMIT ? null : await peel(push, before, "commit");
      base = previous ?? (await baselines.acceptedAncestor(tip)) ?? head;
    }
    const given = await filesOf(base);
    const update = tip ? await baselines.starterUpdate(base, tip, mayCount) : null;
    const updated = update ? await updatedPaths(update, given) : new Set<string>();
    const starter = await filesOf(update?.to);

    const offences = new Map<string, Offence>();
    for (const paths of [pushed.keys(), given.keys(), updated]) {
      for (const path of paths) {
        await pace();
        const has = pushed.get(path);
        const [source, wanted] = update && updated.has(path) ? [update.to, starter.get(path)] : [base, given.get(path)];
        const mayStay = update?.optional && has === given.get(path);
        if (has === wanted || mayStay || (!mayCount && head && has === onDefault.get(path))) continue;
        offences.set(path, { path, source, how: !wanted ? "added" : has ? "changed" : "deleted" });
      }
    }
    const [first] = offences.values();
    if (!first) return undefined;
    const advice = await repairs([...offences.values()], [given, starter], patterns, updated.size === 0);
    const fetch =
      base !== null && advice.restore.has(base) && (!tip || (await sharedCommit(push, tip, [base])) !== base);
    return { first, count: offences.size, ...advice, fetch };
  }

  // The moves that have passed, so that many refs with the same move are compared only once.
  const passed = new Set<string>();
  return async (update) => {
    // Git's notes are not files of the student's work.
    if (update.ref.startsWith("refs/notes/")) return undefined;
    // `main` and `master` can become the default branch by a push alone, so they are checked as strictly as it is.
    const mayCount = [baselines.defaultBranch, MAIN_REF, "refs/heads/master"].includes(update.ref);
    const move = update.before + update.after;
    if (!mayCount && passed.has(move)) return undefined;
    const changes = await compare(update, mayCount);
    if (!changes) passed.add(move);
    return changes;
  };
}

async function protectedFiles(push: PushInspection, commit: string, patterns: string): Promise<Files> {
  const { matches, namesFolder } = pathPatterns(patterns);
  const files: Files = new Map();
  await eachFile(push, commit, ({ path, mode, id }) => {
    const text = pathText(path);
    // A symbolic link or a submodule in place of a folder would change the protected files in it, so it is protected
    // too.
    if (matches(text) || (!mode.startsWith("100") && namesFolder(text))) files.set(path, `${mode} ${id}`);
  });
  return files;
}

/**
 * What to remove and what to restore. It names whole folders where it can, since tools such as pytest add files by the
 * hundred.
 */
async function repairs(
  offences: Offence[],
  sources: Files[],
  patterns: string,
  oneSource: boolean,
): Promise<Pick<ProtectedChanges, "remove" | "restore">> {
  const pace = pacer();
  const { matches } = pathPatterns(patterns);
  const kept = sources.flatMap((files) => [...files.keys()]).sort();
  const holdsKept = (folder: string): boolean => firstFrom(kept, folder)?.startsWith(folder) === true;
  const protectedFolders = (path: string): string[] => foldersAbove(path).filter((folder) => matches(pathText(folder)));

  const remove = new Map<string, boolean>();
  const added = offences.filter(({ how }) => how === "added");
  let folder: string | undefined;
  for (const { path } of added) {
    if (remove.size === MAX_ADVISED_FILES) break;
    if (folder && path.startsWith(folder)) continue;
    folder = protectedFolders(path).find((above) => !holdsKept(above));
    remove.set(folder ?? path, !holdsKept(`${path}/`));
    await pace();
  }

  const restore = new Map<string, Set<string>>();
  const altered = offences.filter(({ how }) => how !== "added");
  // Restoring a folder would delete from the disk any added file that has not been taken out first.
  const byFolder = oneSource && altered.length > MAX_NAMED_FILES && remove.size <= MAX_NAMED_FILES;
  for (const { path, source } of altered.slice(0, MAX_ADVISED_FILES)) {
    if (source)
      restore.set(source, (restore.get(source) ?? new Set()).add((byFolder && protectedFolders(path)[0]) || path));
    await pace();
  }
  return {
    remove: [...remove].map(([path, ignore]) => ({ path, ignore })),
    restore: new Map([...restore].map(([commit, paths]) => [commit, [...paths]])),
  };
}

/** The outermost first, and ten at most. Each ends in a slash. */
function foldersAbove(path: string): string[] {
  const names = path.split("/", 11).slice(0, -1);
  return names.map((_, index) => `${names.slice(0, index + 1).join("/")}/`);
}

/** The first of `sorted` that does not come before `text`. */
function firstFrom(sorted: string[], text: string): string | undefined {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((sorted[middle] ?? "") < text) low = middle + 1;
    else high = middle;
  }
  return sorted[low];
}
