/**
 * Turns a refex, which is a regular expression that matches the start of a ref's name, into the globs of ref rules.
 * Where no globs match exactly the same refs, it gives some that match fewer and some that match more.
 */
import { isRefName } from "@coursegit/core/refs";

export interface Globs {
  /** They match no ref that the refex does not. For a rule that allows. */
  fewer: string[];
  /** They match every ref that the refex does. For a rule that denies. */
  more: string[];
  exact: boolean;
}

export const EVERY_REF = "refs/*";
/** In a refex, it stands for the pusher's login. Gitolite allows no such character in one. */
export const LOGIN = "%";

const MAX_GLOBS = 40;
const MAX_LENGTH = 255;

// While a refex is being read, its globs may also hold the anchors ^ and $.
const exactly = (...globs: string[]): Globs => ({ fewer: globs, more: globs, exact: true });
const UNKNOWN: Globs = { fewer: [], more: ["*"], exact: false };

class Unreadable extends Error {}

export function globsOf(refex: string): Globs {
  try {
    const tokens: string[] = refex.match(/\[\^?\]?(?:\\.|[^\]\\])*\]|\{[^}]*\}|\\.|./g) ?? [];
    // Gitolite writes ^ in front without parentheses. So in `main|dev`, dev matches anywhere in the name.
    tokens.unshift("^");
    const found = readAlternatives(tokens, true);
    if (tokens.length > 0) throw new Unreadable();
    const whole = [...new Set([...found.fewer, ...found.more])].map(toRefGlobs);
    return {
      fewer: [...new Set(found.fewer.flatMap((glob) => toRefGlobs(glob).fewer))],
      more: [...new Set(found.more.flatMap((glob) => toRefGlobs(glob).more))],
      exact: found.exact && whole.every(({ exact }) => exact),
    };
  } catch (error) {
    if (error instanceof Unreadable) return { fewer: [], more: [EVERY_REF], exact: false };
    throw error;
  }
}

function readAlternatives(tokens: string[], isTop: boolean): Globs {
  const first = readSequence(tokens, isTop);
  if (tokens[0] !== "|") return first;
  tokens.shift();
  return either(first, readAlternatives(tokens, isTop));
}

function either(a: Globs, b: Globs): Globs {
  return { fewer: [...a.fewer, ...b.fewer], more: [...a.more, ...b.more], exact: a.exact && b.exact };
}

function readSequence(tokens: string[], isTop: boolean): Globs {
  const items: { token: string; atom: Globs; quantifier: string }[] = [];
  while (tokens.length > 0 && tokens[0] !== "|" && tokens[0] !== ")") {
    const token = tokens[0] ?? "";
    const atom = readAtom(tokens);
    items.push({ token, atom, quantifier: /^[?*+{]/.test(tokens[0] ?? "") ? (tokens.shift() ?? "") : "" });
  }
  if (isTop) {
    // Anything may follow a match, so at its end `x*` and `x?` say nothing, and `x+` says no more than `x`.
    while (/^[?*]$/.test(items.at(-1)?.quantifier ?? "")) items.pop();
    const [before, last] = [items.at(-2), items.at(-1)];
    if (last?.quantifier === "+") last.quantifier = "";
    // No ref ends in a slash, so `/.` says no more than `/`.
    if (last?.token === "." && last.quantifier === "" && before?.token === "/" && before.quantifier === "") items.pop();
  }
  return items
    .map(({ token, atom, quantifier }) => (token + quantifier === ".*" ? exactly("*") : repeated(atom, quantifier)))
    .reduce(followedBy, exactly(""));
}

function readAtom(tokens: string[]): Globs {
  const token = tokens.shift() ?? "";
  if (token === "(") {
    const inner = readAlternatives(tokens, false);
    if (tokens.shift() !== ")") throw new Unreadable();
    return inner;
  }
  if (token === ".") return { fewer: ["."], more: ["*"], exact: false };
  if (token === "\\d") return exactly(..."0123456789");
  if (/^\\[wWDSbB]$/.test(token)) return UNKNOWN;
  if (/^\\[-.@/+,]$/.test(token)) return exactly(token.slice(1));
  if (/^\[.+\]$/.test(token)) return readClass(token);
  if (/^[-\w@/,^$%]$/.test(token)) return exactly(token);
  throw new Unreadable();
}

const REF_CHARACTERS = [..."+,-./0123456789@ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz"];

function readClass(token: string): Globs {
  if (!/^\[([-\w.@/+,]|\\[-.dw])+\]$/.test(token)) return UNKNOWN;
  try {
    const pattern = new RegExp(token);
    return exactly(...REF_CHARACTERS.filter((character) => pattern.test(character)));
  } catch {
    throw new Unreadable();
  }
}

function repeated(atom: Globs, quantifier: string): Globs {
  if (quantifier === "") return atom;
  if (quantifier === "?") return either(exactly(""), atom);
  if (quantifier === "*") return { fewer: ["", ...atom.fewer], more: ["*"], exact: false };
  if (quantifier === "+") return { fewer: atom.fewer, more: atom.more.map((glob) => `${glob}*`), exact: false };
  if (!/^\{\d+(,\d*)?\}$/.test(quantifier)) throw new Unreadable();
  return UNKNOWN;
}

function followedBy(a: Globs, b: Globs): Globs {
  const pairs = (starts: string[], ends: string[]): string[] | null =>
    starts.length * ends.length > MAX_GLOBS ? null : starts.flatMap((start) => ends.map((end) => start + end));
  const [fewer, more] = [pairs(a.fewer, b.fewer), pairs(a.more, b.more)];
  return {
    fewer: fewer ?? [],
    more: more ?? a.more.map((glob) => `${glob}*`),
    exact: a.exact && b.exact && fewer !== null && more !== null,
  };
}

/** Resolves the anchors of one glob. A rule's pattern must start with refs/, or it would be read as a branch's name. */
function toRefGlobs(anchored: string): Globs {
  const glob = `*${anchored}*`
    .replace(/^[*^]*\^/, "")
    .replace(/\$[*$]*$/, "")
    .replace(/\*+/g, "*");
  // An anchor with text on its outer side matches nothing.
  if (/[$^]/.test(glob) || glob === "") return exactly();
  if (glob.startsWith("refs/")) return storable([glob]);
  const unsure = { fewer: [], more: [EVERY_REF], exact: false };
  const [start = "", piece = ""] = glob.split("*");
  if (start !== "") return glob.includes("*") && "refs/".startsWith(start) ? unsure : exactly();
  if (piece === "") return exactly(EVERY_REF);
  // The glob starts with *, so its first piece may begin within "refs/".
  if ("refs/".includes(piece)) return unsure;
  const overlaps = [0, 1, 2, 3, 4].filter((at) => piece.startsWith("refs/".slice(at)));
  return storable([`refs/${glob}`, ...overlaps.map((at) => "refs/".slice(0, at) + glob.slice(1))]);
}

function storable(globs: string[]): Globs {
  const patterns = globs
    .filter((glob) => isRefName(glob.replace(/[*%]/g, "a")))
    .map((glob) => glob.replaceAll(LOGIN, "{login}"));
  const fewer = patterns.filter((pattern) => pattern.length <= MAX_LENGTH);
  return fewer.length === patterns.length ? exactly(...patterns) : { fewer, more: [EVERY_REF], exact: false };
}
