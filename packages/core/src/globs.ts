import ignore from "ignore";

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

/** Tests paths against patterns as in `.gitignore`. Case is ignored, as it is on many students' disks. */
export function pathMatcher(patterns: string): (path: string) => boolean {
  // `./tests` matches nothing in a .gitignore. Here that would publish what was meant to stay hidden.
  const lines = patterns
    .normalize()
    .split(/[\r\n]+/)
    .map((line) => line.trim().replace(/^(!?)\.\//, "$1/"));
  const matcher = ignore({ ignoreCase: true, allowRelativePaths: true }).add(lines);
  // The library recurses once for each folder. A path too long for any disk counts as matched, which is the safe side.
  return (path) => (path.length > MAX_PATH ? lines.some(Boolean) : matcher.ignores(path.normalize()));
}
