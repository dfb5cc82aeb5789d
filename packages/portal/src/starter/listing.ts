/**
 * Describes a version of starter code to staff: its files, what was withheld, and warnings such as a likely solution.
 */

import { pathMatcher } from "@coursegit/core/globs";
import { isNamedLikeSolution } from "@coursegit/core/staff-only";
import { printable } from "@coursegit/core/text";
import type { Snapshot } from "@coursegit/repos/starter-snapshot";
import type { StarterLfsFile } from "./lfs-objects.ts";
import type { VersionListing } from "./publish.shapes.ts";
import type { StarterSource } from "./source.ts";

const NAMED_IN_A_SENTENCE = 5;

export function firstFew(names: string[]): string {
  const more = names.length - NAMED_IN_A_SENTENCE;
  const named = names.slice(0, NAMED_IN_A_SENTENCE).map((name) => printable(name, 200));
  return named.join(", ") + (more > 0 ? ` and ${more} more` : "");
}

export function describeSnapshot(
  snapshot: Snapshot,
  source: StarterSource,
  patterns: string,
  lfs: StarterLfsFile[],
): VersionListing {
  const { tree, paths, withheld, exposed } = snapshot;
  const { branch, sourceCommit, passedOver } = source;
  const marked = new Set(snapshot.marked);
  const solutionBranch = branch !== null && isNamedLikeSolution(branch);
  const likelySolutions = paths.filter((path) => solutionBranch || marked.has(path) || isNamedLikeSolution(path));
  const asWritten = pathMatcher(patterns);
  const deeper = withheld.filter((path) => !asWritten(path));
  const lfsFiles = lfs.map(({ path, size, missing }) => ({ path, size, missing }));
  const missing = lfs.filter((file) => file.missing).map(({ path }) => path);
  const untracked = lfs.length > 0 && !paths.some((path) => /(^|\/)\.gitattributes$/.test(path));
  const remedy = paths.includes(".lfsconfig")
    ? "Students need access to the server that .lfsconfig names."
    : "Students get pointers, and a clone with git-lfs fails. Run git lfs push --all origin in your clone of the source, and publish again.";

  const warnings = [
    missing.length > 0 && `The source lacks the content of these Git LFS files: ${firstFew(missing)}. ${remedy}`,
    untracked && "No .gitattributes goes out, so students' clones will have pointers in place of the Git LFS files.",
    solutionBranch && `The branch ${branch} is named like a solution.`,
    !solutionBranch &&
      likelySolutions.length > 0 &&
      `This looks like a solution: ${firstFew(likelySolutions)}. To hold files back, make them staff-only.`,
    passedOver &&
      `The branch main is taken, and not ${passedOver}, which was pushed first. To publish that one, name it as the ref.`,
    deeper.length > 0 && `Withheld, since a staff-only pattern fits within their folder: ${firstFew(deeper)}.`,
    exposed.length > 0 && `Students can still read in an earlier version, until it is withdrawn: ${firstFew(exposed)}.`,
  ].filter((warning) => typeof warning === "string");
  return {
    branch,
    sourceCommit,
    tree,
    files: paths.length,
    paths,
    lfsFiles,
    withheld,
    exposed,
    likelySolutions,
    warnings,
  };
}
