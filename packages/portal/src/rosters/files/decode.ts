/**
 * Decodes a roster's bytes as text. A code page is chosen only if the file gives evidence for it, and the report then
 * says that it was a guess.
 */

import { isUtf8 } from "node:buffer";
import { quoted } from "@coursegit/core/fields";
import { throwRefusal } from "@coursegit/core/refusal";
import iconv from "iconv-lite";
import { HEADER_ROWS } from "../reading/roster.ts";
import { isAccentedHeading } from "../reading/vocabulary.ts";

// Not TextDecoder: Node 20 reads Windows-1252 as Latin-1, and so loses Š, ž, œ and ’.

interface Decoded {
  text: string;
  encoding: string;
  guessed: boolean;
}

/** Byte order marks, in hex. */
const MARKS = { efbbbf: "utf-8", fffe0000: "utf-32le", "0000feff": "utf-32be", fffe: "utf-16le", feff: "utf-16be" };
const WESTERN = "windows-1252";
/** The code pages that may be guessed. On a tie, the earlier one wins. */
const CODE_PAGES = [
  ...[WESTERN, "windows-1250", "windows-1251", "gbk", "shift_jis", "big5", "euc-kr", "euc-jp", "koi8-r"],
  ...["windows-1253", "windows-1254", "windows-1255", "windows-1256", "macintosh", "cp850"],
];
const SAVE_AS_UTF_8 = 'Save the file as "CSV UTF-8" or as .xlsx';

const HIGH = "[^\\0-\\x7f\\s]";
const SYMBOL = "[^\\0-\\x7f\\s\\p{Lu}\\p{Ll}’‘´“”„«»–—…°ºª·€®™]";
/**
 * Signs that text in another code page is being read as Windows-1252: a word of accented letters only, or a symbol or
 * an accented capital inside a word.
 */
const NOT_WESTERN = new RegExp(
  [
    `${HIGH}{4}|\\ufffd|\\p{L}${SYMBOL}|${SYMBOL}(?:\\p{L}|${HIGH})|\\p{Ll}[À-ÞŠŒŽŸ]|\\p{Ll}[„”“–—…][a-z]`,
    `(?<!\\p{L})[À-ÿŠŒŽšœž]{2,}(?!\\p{L})`,
  ].join("|"),
  "u",
);

export function decode(bytes: Buffer, asked: string | undefined): Decoded {
  if (asked !== undefined && (/^(base64|hex|binary)$/i.test(asked) || !iconv.encodingExists(asked))) {
    throwRefusal(
      "invalid",
      `${quoted(asked)} is not a known encoding.`,
      `Give one such as ${CODE_PAGES.slice(0, 5).join(", ")}.`,
    );
  }
  const start = bytes.toString("hex", 0, 4);
  const marked = Object.entries(MARKS).find(([mark]) => start.startsWith(mark))?.[1];
  const certain = marked ?? asked?.toLowerCase() ?? wideEncoding(bytes) ?? (isMostlyUtf8(bytes) ? "utf-8" : undefined);
  const encoding = certain ?? guessCodePage(bytes);
  const text = iconv.decode(bytes, encoding);
  if (text.includes("\0")) {
    const why = `The file is not text in ${encoding}: line ${lineAt(text, text.indexOf("\0"))} has a zero byte.`;
    throwRefusal("invalid", why, `${SAVE_AS_UTF_8}.`);
  }
  // In valid UTF-8 a replacement character comes from damage done before the file was saved. Then only its row is
  // skipped.
  if (text.includes("\ufffd") && !(encoding === "utf-8" && isUtf8(bytes))) {
    const why = `Line ${lineAt(text, text.indexOf("\ufffd"))} is not valid ${encoding}.`;
    throwRefusal("invalid", why, `${SAVE_AS_UTF_8}, or set encoding to the one that it has.`);
  }
  const guessed = certain === undefined;
  if (guessed && encoding === WESTERN) refuseUnlessWestern(bytes, text);
  return { text, encoding, guessed };
}

function lineAt(text: string, index: number): number {
  const breaks = /\r\n?|\n/g;
  let line = 1;
  while ((breaks.exec(text)?.index ?? index) < index) line++;
  return line;
}

/** A file with one stray byte still counts as UTF-8. Reading it in a code page would garble all its other accents. */
function isMostlyUtf8(bytes: Buffer): boolean {
  if (isUtf8(bytes)) return true;
  const others = bytes.toString("utf8", 0, 200_000).match(/[^\0-\x7f]/g) ?? [];
  return others.filter((character) => character === "\ufffd").length * 3 < others.length;
}

/**
 * Detects UTF-16 without a byte order mark. Logins and separators are ASCII, so most of its even bytes, or most of its
 * odd bytes, are zero.
 */
function wideEncoding(bytes: Buffer): string | undefined {
  const head = bytes.subarray(0, 4096);
  const zeros = (parity: number) => head.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) < head.length / 8 || Math.min(even, odd) * 4 >= Math.max(even, odd)) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** The code page in which the most known headings with letters beyond ASCII appear. */
function guessCodePage(bytes: Buffer): string {
  const scores = CODE_PAGES.map((encoding) => {
    const lines = iconv.decode(bytes.subarray(0, 4096), encoding).split(/[\r\n]+/, HEADER_ROWS);
    const cells = lines.flatMap((line) => line.split(/[,;\t|"]/));
    return cells.filter(isAccentedHeading).length;
  });
  return CODE_PAGES[scores.indexOf(Math.max(...scores))] ?? WESTERN;
}

/**
 * The first match of `NOT_WESTERN`. It searches only around characters that are not ASCII, which is many times quicker.
 */
function firstOddity(text: string): { index: number } | null {
  for (const { 0: run, index } of text.matchAll(/[^\0-\x7f]{1,8}/g)) {
    if (NOT_WESTERN.test(text.slice(Math.max(0, index - 1), index + run.length + 1))) return { index };
  }
  return null;
}

/**
 * Refuses a file that does not look like Windows-1252, and shows how a cell reads in other code pages. `text` was
 * decoded with one character for each byte, so their offsets agree.
 */
function refuseUnlessWestern(bytes: Buffer, text: string): void {
  const utf8 = /[\xc3-\xc5][\x80-\xb3\xb5-\xbf]/.exec(bytes.toString("latin1"));
  const odd = firstOddity(text) ?? utf8;
  if (!odd) return;
  const line = lineAt(text, odd.index);
  const before = /[^,;\t"\r\n]*$/.exec(text.slice(Math.max(0, odd.index - 30), odd.index))?.[0] ?? "";
  const after = /^[^,;\t"\r\n]*/.exec(text.slice(odd.index, odd.index + 30))?.[0] ?? "";
  const cell = bytes.subarray(odd.index - before.length, odd.index + after.length);
  if (isUtf8(cell)) {
    const other = lineAt(bytes.toString(), bytes.toString().indexOf("\ufffd"));
    throwRefusal(
      "invalid",
      `The file mixes encodings: line ${line} is UTF-8, and line ${other} is not.`,
      "Retype one of them, or set encoding.",
    );
  }
  const readings = CODE_PAGES.map((encoding) => ({ encoding, reading: iconv.decode(cell, encoding) }))
    .filter(({ encoding, reading }) => encoding === WESTERN || /^[\p{L} -~]+$/u.test(reading))
    .map(({ encoding, reading }) => `${quoted(reading)} in ${encoding}`);
  const why = `The file is not UTF-8, and does not look like ${WESTERN}. Line ${line} reads ${readings.join(", ")}.`;
  throwRefusal("invalid", why, `${SAVE_AS_UTF_8}, or set encoding to the one that reads right.`);
}
