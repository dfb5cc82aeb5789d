/** Lists branches and tags, and resolves a revision that a user typed to a commit. */
import { isCommitId } from "@coursegit/core/names";
import type { Page, PageRequest } from "@coursegit/core/paging";
import { isBranch, isRefName, shortRef } from "@coursegit/core/refs";
import { git, lines, resolveCommit } from "../git.ts";
import { defaultBranch, readRef } from "../refs.ts";
import { positionOf, takePage } from "./cursor.ts";
import { streamFields } from "./output.ts";

export interface Ref {
  /** Like `refs/heads/main`. */
  ref: string;
  name: string;
  kind: "branch" | "tag";
  /** For an annotated tag, what it points to. */
  commit: string;
}

/** Branches, then tags, each by name. */
export async function pageOfRefs(dir: string, request: PageRequest): Promise<Page<Ref>> {
  const format = "--format=%(refname) %(objectname) %(*objectname)%00";
  async function* refs(): AsyncGenerator<Ref> {
    for await (const field of streamFields(dir, ["for-each-ref", format, "refs/heads", "refs/tags"])) {
      const [ref = "", id = "", peeled] = field.toString().replace(/^\n/, "").split(" ");
      yield { ref, name: shortRef(ref), kind: isBranch(ref) ? "branch" : "tag", commit: peeled || id };
    }
  }
  return takePage(refs(), await positionOf(dir, request, []));
}

/**
 * `revision` is a branch, a tag or a hash, and `HEAD` is the default branch. It is looked up here and only a hash goes
 * to git, so none of git's revision syntax applies. A full hash wins over a ref of the same name, and a branch over a
 * tag.
 */
export async function resolveRevision(dir: string, revision = "HEAD"): Promise<string | null> {
  if (isCommitId(revision.toLowerCase())) return resolveCommit(dir, revision.toLowerCase());
  for (const ref of revision === "HEAD" ? [await defaultBranch(dir)] : refsCalled(revision)) {
    const id = await readRef(dir, ref);
    if (id) return resolveCommit(dir, id);
  }
  const [commit = null, other] = await commitsStartingWith(dir, revision);
  return other ? null : commit;
}

/**
 * Every commit that `revision` could mean. There can be several, because whoever can push can name a ref like a short
 * hash, or a tag like a branch.
 */
export async function commitsMatching(dir: string, revision: string): Promise<string[]> {
  const isPlain = revision === "HEAD" || isCommitId(revision.toLowerCase());
  const commits = isPlain ? [await resolveRevision(dir, revision)] : await commitsStartingWith(dir, revision);
  for (const ref of isPlain ? [] : refsCalled(revision)) commits.push(await resolveRevision(dir, ref));
  return [...new Set(commits.filter((commit) => commit !== null))];
}

/** Looks at objects only. Given the short hash itself, git would prefer a ref of that name. */
async function commitsStartingWith(dir: string, word: string): Promise<string[]> {
  if (!/^[0-9a-f]{4,39}$/i.test(word)) return [];
  const objects = lines(await git(dir, ["rev-parse", `--disambiguate=${word.toLowerCase()}`]));
  const input = objects.map((id) => `${id}^{commit}\n`).join("");
  const commits = lines(await git(dir, ["cat-file", "--batch-check=%(objectname)"], { input }));
  return [...new Set(commits.filter(isCommitId))];
}

function refsCalled(name: string): string[] {
  return (/^refs\/(heads|tags)\//.test(name) ? [name] : [`refs/heads/${name}`, `refs/tags/${name}`]).filter(isRefName);
}
