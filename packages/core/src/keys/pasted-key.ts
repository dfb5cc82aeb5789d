/** Finds the one public key in what a person pasted. No message repeats the text: it may be a secret. */
import { type Refusal, refuse } from "../refusal.ts";
import { printable } from "../text.ts";
import { DAMAGED, fieldEnds, MAKE_A_KEY, type PublicKey, readPublicKey } from "./public-key.ts";

interface PastedKey extends PublicKey {
  /** The stored form: type, key and comment on one line. */
  line: string;
}

export const MAX_KEY_TEXT = 16_384;

const PRIVATE =
  /PRIVATE\s+KEY\s*-|BEGIN [\w ]{0,20}PRIVATE\s+KEY|PuTTY-User-Key-File|Private-Lines:|b3BlbnNzaC1rZXktdjE/;
const TYPE = /(?:sk-)?(?:ssh-(?:ed25519|rsa|dss)|ecdsa-sha2-nistp\d{3})(?:-cert-v01)?(?:@openssh\.com)?/.source;
const START = new RegExp(`(${TYPE})\\s*(?=AAAA)`, "g");
/** How the base64 of an RSA, an Ed25519 and an ECDSA key begins, for keys that have lost their type. */
const BLOB_START = /AAAAB3NzaC1yc2E|AAAAC3NzaC1lZDI1NTE5|AAAAE2VjZHNhLXNoYTIt/g;
const OPTIONS = /(^|\s)(restrict|cert-authority|verify-required|no-[\w-]+)[\s,]|\w="/i;

export function parsePastedKey(pasted: string): PastedKey | Refusal {
  if (pasted.length > MAX_KEY_TEXT) return refuse("too-large", "This is too long to be a public key.", MAKE_A_KEY);
  const text = undoTypography(pasted);
  if (PRIVATE.test(text)) {
    const next = "Use the .pub file instead. In PuTTYgen, copy the box labelled Public key.";
    return refuse("invalid", "This is a private key, which must stay on your computer. It was not stored.", next);
  }
  const starts = [...text.matchAll(START)];
  const blocks = text.match(/BEGIN SSH2 PUBLIC KEY/g) ?? [];
  if (Math.max(starts.length + blocks.length, text.match(BLOB_START)?.length ?? 0) > 1) {
    return refuse("invalid", "This holds more than one key.", "Add them one at a time.");
  }
  if (blocks.length === 1) return fromRfc4716(text);

  const [start] = starts;
  if (!start) {
    if (text.startsWith("AAAA")) return fromWords(text);
    return refuse("invalid", "This is not an OpenSSH public key, which starts like ssh-ed25519 AAAA.", MAKE_A_KEY);
  }
  if (OPTIONS.test(text.slice(0, start.index))) {
    // Dropping `from=` or `command=` in silence would give the key more power than its owner meant.
    return refuse(
      "invalid",
      "Options in front of a key are not supported.",
      `Remove all that stands before ${start[1]}.`,
    );
  }
  const key = fromWords(text.slice(start.index + start[0].length));
  return key.kind === "key" && key.type !== start[1] ? DAMAGED : key;
}

/** Undoes what editors, chat and mail do to a key. A file saved as UTF-16 arrives with NULs, which are dropped. */
function undoTypography(text: string): string {
  return text
    .replace(/[\p{Cf}\0\ufffd]/gu, "")
    .replace(/\p{Zs}/gu, " ")
    .replace(/[\u2010-\u2015\u2212]/g, "-")
    .replace(/[\u2018\u2019\u201c\u201d]/g, '"')
    .replace(/\r\n?/g, "\n")
    .replace(/^[> \t]+/gm, "")
    .trim()
    .replace(/^```\w*\n|^["'`]+|["'`]{1,4}$/g, "");
}

/**
 * The key may have been wrapped over several lines. So it ends at the first word that makes it a whole key, and the
 * rest of that line is its comment.
 */
function fromWords(text: string): PastedKey | Refusal {
  const [words = ""] = /^(?:\s*[A-Za-z0-9+/=]+(?!\S))*/.exec(text) ?? [];
  const joined = words.replace(/[\s=]/g, "");
  // Parsing the key after every word would take quadratic time, so only the lengths at which a field ends are tried.
  const ends = fieldEnds(Buffer.from(joined, "base64"));
  let length = 0;
  let fault = readPublicKey(joined);
  for (const word of words.matchAll(/[^\s=]+/g)) {
    length += word[0].length;
    if (!ends.includes(Math.floor((length * 3) / 4))) continue;
    const key = readPublicKey(joined.slice(0, length));
    if (key.kind === "key") {
      const [comment = ""] = text
        .slice(word.index + word[0].length)
        .replace(/^(\s*=){1,2}/, "")
        .split("\n");
      return withComment(key, comment);
    }
    if (key !== DAMAGED) fault = key;
  }
  return fault.kind === "refused" ? fault : DAMAGED;
}

function fromRfc4716(text: string): PastedKey | Refusal {
  const [, inside = ""] =
    /BEGIN SSH2 PUBLIC KEY[ -]*([\s\S]*?)(?:-[- ]{0,8}END SSH2|$)/.exec(text.replace(/\\\n/g, "")) ?? [];
  const start = Math.max(0, inside.search(/(?<=^|\s)AAAA/));
  const key = fromWords(inside.slice(start));
  return key.kind === "key" ? withComment(key, /Comment: *"?([^"\n]*)/i.exec(inside.slice(0, start))?.[1] ?? "") : key;
}

function withComment(key: PublicKey, comment: string): PastedKey {
  return { ...key, line: `${key.type} ${key.base64} ${printable(comment.trim(), 200)}`.trimEnd() };
}
