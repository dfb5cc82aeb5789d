/** Reads one line of a `.gitignore` into the names that a path must have, folder by folder. */

/** One character, or a set of characters with the number of steps that a look-up in it counts as. */
type Letter = string | { has: (letter: string) => boolean; steps: number };

/** The name of one file or folder: the runs of letters that its stars separate. */
type NamePattern = Letter[][];

export interface PatternPart {
  name: NamePattern;
  /** Whether any number of folders may come before this name. */
  anyDepth: boolean;
  /** Null for a pattern's last name. */
  next: PatternPart | null;
  line: { number: number; negated: boolean; foldersOnly: boolean };
}

/** Lowering first makes the Kelvin sign equal to K, as it is on disks that ignore case. */
export const foldCase = (text: string): string => text.toLowerCase().toUpperCase();

const NAMED_SETS = new Map(
  Object.entries({
    alnum: /[a-z\d]/i,
    alpha: /[a-z]/i,
    blank: /[ \t]/,
    cntrl: /\p{Cc}/u,
    digit: /\d/,
    graph: /[!-~]/,
    lower: /[a-z]/i,
    print: /[ -~]/,
    punct: /[!-/:-@[-`{-~]/,
    space: /[ \t\r\n]/,
    upper: /[a-z]/i,
    xdigit: /[a-f\d]/i,
  }),
);

/** Null for a line that git would match with nothing, such as one whose `[` is never closed. */
export function parsePattern(text: string, number: number): PatternPart | null {
  const line = { number, negated: text.startsWith("!"), foldersOnly: text.endsWith("/") };
  const body = text.slice(line.negated ? 1 : 0, line.foldersOnly ? -1 : undefined);
  const names = parseNames(body.replace(/^\//, ""));
  if (!names) return null;
  const parts: PatternPart[] = [];
  let anyDepth = !body.includes("/");
  for (const [index, name] of names.entries()) {
    const isDoubleStar = name.length > 2 && name.every((run) => run.length === 0);
    anyDepth ||= isDoubleStar;
    if (isDoubleStar && index < names.length - 1) continue;
    const part = { name, anyDepth, next: null, line };
    const previous = parts.at(-1);
    if (previous) previous.next = part;
    parts.push(part);
    anyDepth = false;
  }
  return parts[0] ?? null;
}

function parseNames(text: string): NamePattern[] | null {
  const unread = [...text].reverse();
  const names: NamePattern[] = [[[]]];
  for (let letter = unread.pop(); letter !== undefined; letter = unread.pop()) {
    const name = names.at(-1) ?? [];
    const run = name.at(-1) ?? [];
    if (letter === "*") name.push([]);
    else if (letter === "?") run.push({ has: () => true, steps: 0 });
    else if (letter === "[") {
      const set = parseSet(unread);
      if (!set) return null;
      run.push(set);
    } else {
      const literal = letter === "\\" ? unread.pop() : letter;
      if (literal === undefined) return null;
      if (literal === "/") names.push([[]]);
      else run.push(...foldCase(literal));
    }
  }
  return names;
}

/** Takes what follows a `[` off the end of `unread`, up to its `]`. */
function parseSet(unread: string[]): Letter | null {
  const negated = unread.at(-1) === "!" || unread.at(-1) === "^";
  if (negated) unread.pop();
  const members: ((letter: string) => boolean)[] = [];
  const unescaped = (letter?: string): string => (letter === "\\" ? unread.pop() : letter) ?? "";
  for (let letter = unread.pop(); letter !== "]" || members.length === 0; letter = unread.pop()) {
    if (letter === undefined) return null;
    const [whole, setName] = (letter === "[" && /^:(\w*):\]/.exec(unread.slice(-10).reverse().join(""))) || [];
    if (whole) {
      const named = NAMED_SETS.get(setName ?? "");
      if (!named) return null;
      unread.length -= whole.length;
      members.push((other) => named.test(other));
      continue;
    }
    const from = unescaped(letter);
    const isRange = unread.at(-1) === "-" && unread.at(-2) !== "]";
    if (isRange) unread.pop();
    const to = isRange ? unescaped(unread.pop()) : from;
    members.push((other) => other === from || (other >= from && other <= to));
  }
  return {
    steps: 4 * members.length,
    has: (letter) => members.some((has) => has(letter) || has(letter.toLowerCase())) !== negated,
  };
}

/** Whether a name matches. It never backtracks to an earlier star, and reports each comparison to `spend`. */
export function fitsName(pattern: NamePattern, letters: string[], spend: (steps: number) => void): boolean {
  const fitsAt = (run: Letter[], start: number): boolean => {
    let index = 0;
    for (const wanted of run) {
      const letter = letters[start + index++];
      if (typeof wanted !== "string") spend(wanted.steps);
      if (letter === undefined || (typeof wanted === "string" ? wanted !== letter : !wanted.has(letter))) {
        spend(index);
        return false;
      }
    }
    spend(index + 1);
    return true;
  };
  const first = pattern[0] ?? [];
  const last = pattern.at(-1) ?? [];
  if (pattern.length === 1) return letters.length === first.length && fitsAt(first, 0);
  const end = letters.length - last.length;
  if (end < first.length || !fitsAt(first, 0) || !fitsAt(last, end)) return false;
  let position = first.length;
  for (const run of pattern.slice(1, -1)) {
    while (position + run.length <= end && !fitsAt(run, position)) position++;
    position += run.length;
    if (position > end) return false;
  }
  return true;
}
