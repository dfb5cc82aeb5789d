/** Commands that mend a refused push, for sh, bash and zsh. A path here is its bytes read as Latin-1. */

import type { NewCommits, ProtectedChanges } from "./decision/push-facts.ts";
import { pathMatcher } from "./globs.ts";
import { shellWord } from "./shell-word.ts";
import { printable } from "./text.ts";

/** `formatReply` cuts a line at 2,000 characters, and a command that is cut would do the wrong thing. */
const MAX_WORDS_LENGTH = 1800;
/** Files that do not fit into this many commands are named when the next push is refused. */
const MAX_LINES = 10;

export const pathText = (path: string): string => Buffer.from(path, "latin1").toString();

/** Commits the protected files as the student was given them. */
export function restoreCommands({ remove, restore, fetch }: ProtectedChanges, protectedPaths: string | null): string[] {
  return [
    ...(fetch ? ["git fetch origin"] : []),
    // Untrack added files first. Restoring a whole folder would otherwise delete them from the student's disk.
    ...forEachPath(
      "git rm -r -q --cached --",
      remove.map(({ path }) => pathspec(path)),
    ),
    ...ignoreCommands(
      remove.filter((file) => file.ignore).map(({ path }) => path),
      protectedPaths,
    ),
    ...[...restore].flatMap(([commit, paths]) =>
      forEachPath(`git restore --source=${commit} --staged --worktree --`, paths.map(pathspec)),
    ),
    'git commit -m "Put protected files back"',
  ];
}

/** The local branch that keeps the work of a refused push of this commit. */
export const keptBranch = (commit: string): string => `my-version-${commit.slice(0, 7)}`;

/** `git stash create` gives a commit with the changes that are not committed yet. With none, the branch is at HEAD. */
export const keepCommand = (commit: string): string => `git branch ${keptBranch(commit)} $(git stash create)`;

/** Stages the files as the commit or tree `source` has them. One that it lacks is removed. */
export function takeFilesCommands(paths: string[], source: string): string[] {
  return forEachPath(`git restore --source=${source} --staged --worktree --`, paths.map(pathspec));
}

/** Replaces the commits that the server lacks with a single commit, which leaves out the paths in `without`. */
export function squashCommands(
  { parents }: NewCommits,
  without: string[],
  protectedPaths: string | null,
  { ignore = true } = {},
): string[] {
  const [first] = parents;
  const message = '-m "My work"';
  const leaveOut = [
    // If the server has an earlier, smaller version of a file, the commit gets that version back.
    ...forEachPath(first ? `git reset -q ${first} --` : "git rm -q -f --cached --", without.map(pathspec)),
    ...ignoreCommands(ignore ? without : [], protectedPaths),
  ];
  if (parents.length < 2) {
    const undo = first ? `git reset --soft ${first}` : "git update-ref -d HEAD";
    return [undo, ...leaveOut, `git commit --allow-empty ${message}`];
  }
  // The new commit must be a merge too, or the server would take a starter update for the student's own change.
  const merge = `git commit-tree ${parents.map((parent) => `-p ${parent}`).join(" ")} ${message} 'HEAD^{tree}'`;
  return [`git reset --soft "$(${merge})"`, ...leaveOut, "git commit --amend --no-edit"];
}

/**
 * Has git ignore the paths, or the next `git add -A` would add them again. If `.gitignore` is itself protected, they go
 * into `.git/info/exclude`.
 */
function ignoreCommands(paths: string[], protectedPaths: string | null): string[] {
  const lines = paths.map((path) => `/${pattern(path).replace(/ $/, "[ ]")}`);
  // Each pattern starts with a line break, in case the file does not end in one.
  const appends = forEachPath("printf '\\n%s'", lines).map((command) => `${command} ''`);
  if (appends.length === 0) return [];
  return pathMatcher(protectedPaths ?? "")(".gitignore")
    ? ["mkdir -p .git/info", ...appends.map((command) => `${command} >> .git/info/exclude`)]
    : [...appends.map((command) => `${command} >> .gitignore`), "git add -f .gitignore"];
}

/**
 * Git reads a path as a pattern, both on its command line and in `.gitignore`. This gives a pattern that matches the
 * path and is safe to print.
 */
function pattern(path: string): string {
  const escaped = path.replace(/^:|[*?[\\]/g, "\\$&");
  const text = pathText(escaped);
  const canBePrinted = !text.includes("\ufffd") && printable(text, text.length) === text;
  return canBePrinted ? text : escaped.replace(/[^ -~]/g, "[^ -~]");
}

/** Git takes a folder's name for all its files only if the name has no wildcard or escape. Otherwise it needs a `*`. */
function pathspec(path: string): string {
  const text = pattern(path);
  return path.endsWith("/") && /[[\\]/.test(text) ? `${text}*` : text;
}

function forEachPath(command: string, patterns: string[]): string[] {
  const lines: string[] = [];
  let words = "";
  for (const text of patterns) {
    const word = shellWord(shortened(text));
    if (words.length + word.length > MAX_WORDS_LENGTH) {
      if (lines.push(command + words) === MAX_LINES) return lines;
      words = "";
    }
    words += ` ${word}`;
  }
  return words === "" ? lines : [...lines, command + words];
}

/** A path that is too long for a line becomes its beginning and a `*`. Quoting can make the text four times as long. */
function shortened(text: string): string {
  if (shellWord(text).length <= MAX_WORDS_LENGTH) return text;
  const beginning = [...text].slice(0, MAX_WORDS_LENGTH / 4 - 2).join("");
  return `${beginning.replace(/\\*(\[[ ^~-]*)?$/, "")}*`;
}
