/** Validates values that a caller wants stored. A bad value throws `Refused`, whose message never repeats a secret. */

import { isRepoId, NAME_RULE, parseCourseName, parseName, parseOwnerName, parsePath, type RepoPath } from "./names.ts";
import { parsePattern } from "./path-pattern.ts";
import { throwRefusal } from "./refusal.ts";
import { looksLikeToken, TOKEN_PREFIX } from "./secrets.ts";
import { printable } from "./text.ts";
import { isClearTimeZone } from "./time.ts";

export const MAX_TEXT = 255;
export const PASSWORD_LENGTH = { min: 8, max: 512 };
const MAX_PATTERN_BYTES = 16_000;

const LONE_SURROGATE = /\p{Cs}/u;
const PARSERS = {
  login: parseOwnerName,
  group: parseOwnerName,
  owner: parseName,
  course: parseCourseName,
  task: parseName,
};

export const quoted = (text: string): string => JSON.stringify(printable(text, 100));

export function checkName(kind: keyof typeof PARSERS, text: string): string {
  const name = PARSERS[kind](text);
  if (name !== null) return name;
  if (parseName(text) !== null) throwRefusal("invalid", `The name ${quoted(text)} is reserved.`, "Choose another.");
  throwRefusal(
    "invalid",
    `${quoted(text)} is not a valid ${kind === "login" ? kind : `${kind} name`}.`,
    `${NAME_RULE}.`,
  );
}

export function checkPath(text: string): RepoPath {
  const next = `A path is up to 8 names joined by slashes, and does not start with api. ${NAME_RULE}.`;
  return parsePath(text) ?? throwRefusal("invalid", `${quoted(text)} is not the path of a repository.`, next);
}

export function checkRepoId(id: string): string {
  const next = "An ID is 1 to 64 of A-Z a-z 0-9 . _ -, starts with a letter or digit, and has no two dots in a row.";
  return isRepoId(id) ? id : throwRefusal("invalid", `${quoted(id)} is not the ID of a repository.`, next);
}

export function checkText(field: string, text: string | null | undefined, max = MAX_TEXT): void {
  if (!text) return;
  if ([...text].length > max) throwRefusal("invalid", `${field} is longer than ${max} characters.`, "Shorten it.");
  if (LONE_SURROGATE.test(text) || printable(text, text.length) !== text) {
    const why = `${field} holds a control character, a line break or half of a surrogate pair.`;
    throwRefusal("invalid", why, "Send one line of plain text.");
  }
}

export function checkEmail(email: string | null | undefined): void {
  checkText("email", email, 254);
  // A colon would end the user name in Basic authentication.
  if (typeof email === "string" && !/^[^\s@:<>,]+@[^\s@:<>,]+$/.test(email)) {
    throwRefusal(
      "invalid",
      `${quoted(email)} is not an e-mail address.`,
      "Give one like ann@uni.example, or null for none.",
    );
  }
}

export function checkNewPassword(password: string): void {
  const { min, max } = PASSWORD_LENGTH;
  const { length } = [...password];
  if (length < min || length > max) {
    const why = `This password is too ${length < min ? "short" : "long"}.`;
    throwRefusal("invalid", why, `Choose one of ${min} to ${max} characters.`);
  }
  if (LONE_SURROGATE.test(password)) {
    throwRefusal("invalid", "This password holds half of a surrogate pair.", "Send whole characters.");
  }
  if (looksLikeToken(password)) {
    throwRefusal("invalid", `A password cannot start with ${TOKEN_PREFIX}, which marks a token.`, "Choose another.");
  }
}

export function checkTimeZone(zone: string | undefined): void {
  if (zone !== undefined && (zone.length > 64 || !isClearTimeZone(zone))) {
    const next = "Give an IANA name, such as Europe/Berlin, and not an abbreviation or an offset.";
    throwRefusal("invalid", `${quoted(zone)} is not a time zone.`, next);
  }
}

/** The times that are set must not decrease, in the order given. */
export function checkOrder(times: Record<string, Date | null | undefined>): void {
  const set = Object.entries(times).filter((entry): entry is [string, Date] => entry[1] instanceof Date);
  for (const [index, [name, time]] of set.entries()) {
    const [nextName, nextTime] = set[index + 1] ?? [];
    if (nextTime && nextTime < time) {
      const why = `${nextName} (${nextTime.toISOString()}) would be before ${name} (${time.toISOString()}).`;
      throwRefusal("invalid", why, "Change both in one request, or clear one with null.");
    }
  }
}

/** The stored form of `.gitignore` patterns: one a line. */
export function joinPatterns(field: string, patterns: string[] | null | undefined): string | null | undefined {
  if (!patterns) return patterns;
  for (const pattern of patterns) {
    checkText(`A pattern of ${field}`, pattern);
    // Such a pattern matches nothing, and so would hide or protect nothing.
    if (/^\s*(#|$)|\\(\w|$)/.test(pattern) || !parsePattern(pattern, 0)) {
      const next = "Write it as in .gitignore, with forward slashes, like solution/ or *.key. Write # as \\#.";
      throwRefusal("invalid", `${quoted(pattern)} in ${field} is not a pattern.`, next);
    }
  }
  const text = patterns.join("\n");
  if (Buffer.byteLength(text) > MAX_PATTERN_BYTES) {
    throwRefusal("invalid", `${field} is longer than ${MAX_PATTERN_BYTES} bytes in all.`, "Name folders, or use *.");
  }
  return text;
}

export function splitPatterns(text: string | null): string[] | null {
  return text === null ? null : text.split(/\r?\n/).filter((line) => line.trim() !== "");
}
