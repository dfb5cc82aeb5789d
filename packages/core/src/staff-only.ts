/** Which files of a task's source are withheld from students, and which of the others look like solutions. */
import { pathMatcher } from "./globs.ts";

/**
 * Makes the test for whether the patterns withhold one of a tree's `paths`. A zip often wraps all files in one more
 * folder, and that must not expose any. So a pattern like `tests/hidden/` matches at any depth, and one like
 * `/answer.c` also matches inside a folder that holds every file.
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

/** The folders that hold every path, like `hw/` and `hw/src/`. */
function foldersAround(paths: string[]): string[] {
  const names = paths[0]?.split("/").slice(0, -1).slice(0, MAX_WRAPPERS) ?? [];
  return names
    .map((_, depth) => `${names.slice(0, depth + 1).join("/")}/`)
    .filter((folder) => paths.every((path) => path.startsWith(folder)));
}

/** Words for "solution" in several languages. They are compared whole, in lower case and without accents. */
const TELLING_WORD =
  /^((model|sample|ref|reference)?(solutions?|answers?)|solns?|sols?|solved|answerkey|hiddentests?|(muster)?loe?sung(en)?|corriges?|solucion(es)?|soluzion[ei]|solucao|oplossing(en)?|rozwiazani[ae]|решени[ея]|ответы)$/;
const TELLING_TEXT = /hidden[\W_]?tests?|tests?[\W_]hidden|答案|解答|题解|정답/i;

/** Whether a path or a branch is named like a solution. `resolution.c` is not, nor is Solidity's `token.sol`. */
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
