/** Matches ref names against globs, and file paths against `.gitignore` patterns, in bounded time. */
import { fitsName, foldCase, type PatternPart, parsePattern } from "./path-pattern.ts";
import { throwRefusal } from "./refusal.ts";

/** `*` matches any text, slashes included. No regular expression, so no pattern can be slow. */
export function matchesGlob(pattern: string, text: string): boolean {
  const [first = "", ...rest] = pattern.split("*");
  const last = rest.pop();
  if (last === undefined) return text === first;
  if (!text.startsWith(first)) return false;
  let position = first.length;
  for (const piece of rest) {
    const found = text.indexOf(piece, position);
    if (found < 0) return false;
    position = found + piece.length;
  }
  return text.length - last.length >= position && text.endsWith(last);
}

const MAX_PATH = 4096;
/**
 * A step is one comparison of two characters. Matching runs on the process's only thread, so the steps are counted and
 * limited.
 */
const MAX_STEPS_FOR_A_PATH = 1_000_000;
const MAX_STEPS = 50_000_000;
/** The steps that are counted for trying one pattern on one name, before any character is compared. */
const STEPS_FOR_A_TRY = 4;

/**
 * Tests paths against patterns as in `.gitignore`. Case is ignored, as it is on many students' disks.
 * Make one matcher for each set of files: it throws `Refused` once it has used up its steps.
 */
export function pathMatcher(patterns: string): (path: string) => boolean {
  return pathPatterns(patterns).matches;
}

interface PathPatterns {
  /** A folder's path ends in a slash. If a folder matches, so does everything in it. */
  matches(path: string): boolean;
  /** Whether the folder matches, or a pattern names it on the way to something inside. */
  namesFolder(path: string): boolean;
}

/** Where matching stands after some of a path's names. */
interface Progress {
  matched: boolean;
  /** The parts of patterns that the next name may fit. */
  open: Set<PatternPart>;
  /** Whether the last name led further into a pattern. */
  advanced: boolean;
}

/**
 * Libraries for `.gitignore` build regular expressions, and `*a*a*a*a*a*a*b` keeps one busy for hours. This builds
 * none.
 */
export function pathPatterns(patterns: string): PathPatterns {
  // `./tests` matches nothing in a .gitignore. Here that would publish what was meant to stay hidden.
  const firstParts = patterns
    .normalize()
    .split(/[\r\n]+/)
    .map((line) => line.trim().replace(/^(!?)\.\//, "$1/"))
    .flatMap((line, number) => (line === "" || line.startsWith("#") ? [] : (parsePattern(line, number) ?? [])));
  const top: Progress = { matched: false, open: new Set(firstParts), advanced: false };
  // Git lists a folder's files one after another, so the last folder's progress is kept for the next path.
  let lastFolder = { path: "", progress: top };
  let steps = 0;
  let limit = 0;

  function spend(count: number): void {
    steps += count;
    if (steps <= limit) return;
    throwRefusal(
      "too-large",
      "Comparing these files with the patterns of protected or staff-only paths takes too much work.",
      "Leave out generated files and very long names. Staff can also use fewer or simpler patterns.",
    );
  }

  function enter(from: Progress, name: string, isFolder: boolean): Progress {
    if (from.matched) return from;
    const letters = [...name];
    const open = new Set<PatternPart>();
    let advanced = false;
    let deciding: PatternPart["line"] | undefined;
    spend(STEPS_FOR_A_TRY * (from.open.size + 1) * (isFolder ? 2 : 1));
    for (const part of from.open) {
      if (isFolder && part.anyDepth) open.add(part);
      const applies = isFolder || (part.next === null && !part.line.foldersOnly);
      if (!applies || !fitsName(part.name, letters, spend)) continue;
      if (part.next) {
        open.add(part.next);
        advanced ||= !part.line.negated;
      } else if (part.line.number > (deciding?.number ?? -1)) deciding = part.line;
    }
    return { matched: deciding?.negated === false, open, advanced };
  }

  function follow(path: string, isFolder: boolean): Progress {
    // A path too long for any disk counts as matched, which is the safe side.
    if (path.length > MAX_PATH || firstParts.length === 0) return { ...top, matched: firstParts.length > 0 };
    limit = Math.min(steps + MAX_STEPS_FOR_A_PATH, MAX_STEPS);
    spend(path.length);
    const folded = foldCase(path.normalize());
    const folder = folded.slice(0, folded.lastIndexOf("/") + 1);
    if (folder !== lastFolder.path) {
      const names = folder.split("/").slice(0, -1);
      lastFolder = { path: folder, progress: names.reduce((progress, name) => enter(progress, name, true), top) };
    }
    return enter(lastFolder.progress, folded.slice(folder.length), isFolder);
  }

  return {
    matches: (path) => (path.endsWith("/") ? follow(path.slice(0, -1), true) : follow(path, false)).matched,
    namesFolder(path) {
      const { matched, advanced } = follow(path, true);
      return matched || advanced;
    },
  };
}
