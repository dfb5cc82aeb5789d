/** Branches and tags, and the commit that a user's word stands for. */
import { isCommitId } from "@coursegit/core/names";
import type { Page, PageRequest } from "@coursegit/core/paging";
import { isBranch, isRefName, shortRef } from "@coursegit/core/refs";
import { resolveCommit } from "../git.ts";
import { defaultBranch, readRef } from "../refs.ts";
import { resume, takePage } from "./cursor.ts";
import { fields } from "./output.ts";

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
    for await (const field of fields(dir, ["for-each-ref", format, "refs/heads", "refs/tags"])) {
      const [ref = "", id = "", peeled] = field.toString().replace(/^\n/, "").split(" ");
      yield { ref, name: shortRef(ref), kind: isBranch(ref) ? "branch" : "tag", commit: peeled || id };
    }
  }
  return takePage(refs(), await resume(dir, request, []));
}

/**
 * A branch, a tag or a hash; `HEAD` is the default branch. The word is looked up here and only a hash goes to git,
 * so none of git's revision syntax applies. No ref can stand in for a full hash, and no tag for a branch.
 */
export async function resolveRevision(dir: string, revision = "HEAD"): Promise<string | null> {
  const hash = /^[0-9a-f]{4,40}$/i.test(revision) ? revision.toLowerCase() : null;
  if (hash && isCommitId(hash)) return resolveCommit(dir, hash);
  for (const ref of revision === "HEAD" ? [await defaultBranch(dir)] : refsCalled(revision)) {
    const id = await readRef(dir, ref);
    if (id) return resolveCommit(dir, id);
  }
  return hash && resolveCommit(dir, hash);
}

function refsCalled(name: string): string[] {
  return (/^refs\/(heads|tags)\//.test(name) ? [name] : [`refs/heads/${name}`, `refs/tags/${name}`]).filter(isRefName);
}
