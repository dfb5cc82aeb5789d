/** Undoes what spreadsheets, mail programs and platforms do to a value. */
import { withoutAccents } from "./vocabulary.ts";

const INVISIBLE = /[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]/g;
/** What people, spreadsheets and scripts write for "nothing". Brightspace has `_` for a missing part of a name. */
const PLACEHOLDER = /^([-\u2013\u2014]+|_|#?[Nn]\/[Aa]|NaN|<NA>|\\N|#(REF!|VALUE!|NAME\?|NV))$/;
/** Scripts write these for "nothing" too, but they can also be real names or logins. */
const MAYBE_PLACEHOLDER = /^(nan|NA|null|NULL|None|undefined)$/;
const SUFFIX = /^(jr|sr|ii|iii|iv|ph\.? ?d|m\.?sc|b\.?sc)\.?$/i;
const FAMILY_NAME_FIRST = /^[\p{sc=Han}\p{sc=Hangul}\p{sc=Hiragana}\p{sc=Katakana}ー]+$/u;

export function cleanCell(cell = ""): string {
  const text = cell.replace(INVISIBLE, "").replace(/\s+/g, " ").trim().normalize("NFC");
  // ="007" and '007 are how a spreadsheet is made to keep leading zeros.
  return PLACEHOLDER.test(text) ? "" : text.replace(/^=?"([^"]*)"$/, "$1").replace(/^'(?=\d)/, "");
}

export const mayBePlaceholder = (text: string): boolean => MAYBE_PLACEHOLDER.test(text);

/** A spreadsheet has lost the last digits, as in 1.23457E+11. */
export const isRounded = (text: string): boolean => /^\d([.,]\d+)?e\+\d+$/i.test(text);

export function bareAddress(cell: string): string {
  const text = cell.normalize("NFKC").toLowerCase();
  return (/<([^<>]+)>$/.exec(text)?.[1] ?? text).replace(/^mailto:/, "").replace(/[;,]$/, "");
}

/** "Doe, Ann" is Ann Doe, and "Ann Doe, Jr." stays. */
function inSpokenOrder(name: string): string {
  const parts = name.split(/ ?, ?/).filter((part) => part !== "");
  const [last = "", first, ...more] = parts.filter((part) => !SUFFIX.test(part));
  if (first === undefined || more.length > 0) return parts.join(", ");
  return [joinName(first, last), ...parts.filter((part) => SUFFIX.test(part))].join(", ");
}

function joinName(first: string, last: string): string {
  return FAMILY_NAME_FIRST.test(last + first) ? last + first : `${first} ${last}`.trim();
}

/**
 * Builds the name from up to three columns. Beside "Vorname" or "Apellidos", a column "Name" or "Nombre" holds only the
 * other half.
 */
export function fullName(name: string, first: string, last: string): string {
  if (name === "" || (first !== "" && last !== "")) return joinName(first, last);
  const isWhole = name !== first + last && ` ${name.replaceAll(",", " ")} `.includes(` ${first + last} `);
  if (first + last === "" || isWhole) return inSpokenOrder(name);
  return joinName(first || name, last || name);
}

export const nameWords = (name: string): string[] => withoutAccents(name).match(/[\p{L}\p{N}]+/gu) ?? [];

/** Whether two names can be one person's. Order, case, accents and a middle name make no difference. */
export function namesAgree(one: string, other: string): boolean {
  if (one === other) return true;
  const [short = [], long = []] = [nameWords(one), nameWords(other)].sort((a, b) => a.length - b.length);
  return short.every((word) => long.includes(word));
}

/** Letters that an earlier program lost, or UTF-8 that it read as Windows-1252. */
export function isGarbled(text: string): boolean {
  return /\ufffd|[ÂÃ][\u0080-\u00bf]|[ÃÄÅÐÑ][\u0080-\u00b3\u00b5-\u00bf‚ƒ„…†‡ˆ‰‹˜™›Ÿœ]|[à-ï][\u0080-\u00bf]{2}/.test(
    text,
  );
}
