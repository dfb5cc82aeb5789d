/** Which files of a task's source stay with staff, and which of the rest look as if they should. */
import { pathMatcher } from "./globs.ts";

/**
 * Says which of a tree's `paths` the patterns keep back. A folder around the files, as a zip adds, must not expose
 * any. So a pattern like `tests/hidden/` holds at any depth, and one like `/answer.c` also within a folder that
 * holds everything.
 */
export function staffOnlyAmong(patterns: string, paths: string[]): (path: string) => boolean {
  const asWritten = pathMatcher(patterns);
  const atAnyDepth = pathMatcher(patterns.replace(/^[ \t]*(!?)(?![\s!#/]|\.\/|\*\*\/)(?=.*\/\S)/gm, "$1**/"));
  const wrappers = foldersAround(paths);
  return (path) =>
    asWritten(path) ||
    atAnyDepth(path) ||
    wrappers.some((folder) => path.startsWith(folder) && asWritten(path.slice(folder.length)));
}

const MAX_WRAPPERS = 5;

/** Like `hw/` and `hw/src/`, if every path begins with them. */
function foldersAround(paths: string[]): string[] {
  const names = paths[0]?.split("/").slice(0, -1).slice(0, MAX_WRAPPERS) ?? [];
  return names
    .map((_, depth) => `${names.slice(0, depth + 1).join("/")}/`)
    .filter((folder) => paths.every((path) => path.startsWith(folder)));
}

/** Whole words, in lower case and without accents. */
const TELLING_WORD =
  /^((model|sample|ref|reference)?(solutions?|answers?)|solns?|sols?|solved|answerkey|hiddentests?|(muster)?loe?sung(en)?|corriges?|solucion(es)?|soluzion[ei]|solucao|oplossing(en)?|rozwiazani[ae]|решени[ея]|ответы)$/;
const TELLING_TEXT = /hidden[\W_]?tests?|tests?[\W_]hidden|答案|解答|题解|정답/i;

/** Judges a path or a branch by its name. `resolution.c` does not count, nor does Solidity's `token.sol`. */
export function isNamedLikeSolution(name: string): boolean {
  const words = name
    .replace(/\.sol$/, "")
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .split(/\P{L}+/u);
  return TELLING_TEXT.test(name) || words.some((word) => TELLING_WORD.test(word));
}
