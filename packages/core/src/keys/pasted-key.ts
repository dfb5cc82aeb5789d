/** Finds the one public key in what a person pasted. No message repeats the text: it may be a secret. */
import { type Refusal, refuse } from "../refusal.ts";
import { printable } from "../text.ts";
import { DAMAGED, MAKE_A_KEY, type PublicKey, readPublicKey } from "./public-key.ts";

export interface PastedKey extends PublicKey {
  /** The stored form: type, key and comment on one line. */
  line: string;
}

export const MAX_KEY_TEXT = 16_384;

const PRIVATE = /PRIVATE\s+KEY-{2}|PRIVATE\s+KEY\s+-{2}|PuTTY-User-Key-File|Private-Lines:|b3BlbnNzaC1rZXktdjE/;
const TYPE = /(?:sk-)?(?:ssh-(?:ed25519|rsa|dss)|ecdsa-sha2-nistp\d{3})(?:-cert-v01)?(?:@openssh\.com)?/.source;
const START = new RegExp(`(${TYPE})\\s*(?=AAAA)`, "g");

export function parsePastedKey(pasted: string): PastedKey | Refusal {
  if (pasted.length > MAX_KEY_TEXT) return refuse("too-large", "This is too long to be a public key.", MAKE_A_KEY);
  const text = undoTypography(pasted);
  if (PRIVATE.test(text)) {
    const next = "Use the .pub file instead. In PuTTYgen, copy the box labelled Public key.";
    return refuse("invalid", "This is a private key, which must stay on your computer. It was not stored.", next);
  }
  const starts = [...text.matchAll(START)];
  const blocks = text.match(/BEGIN SSH2 PUBLIC KEY/g) ?? [];
  if (starts.length + blocks.length > 1)
    return refuse("invalid", "This holds more than one key.", "Add them one at a time.");
  if (blocks.length === 1) return fromRfc4716(text);

  const [start] = starts;
  if (!start) {
    if (text.startsWith("AAAA")) return fromWords(text);
    return refuse("invalid", "This is not an OpenSSH public key, which starts like ssh-ed25519 AAAA.", MAKE_A_KEY);
  }
  if (/(^|\s)(restrict|cert-authority|no-[\w-]+)[\s,]|\w="/.test(text.slice(0, start.index))) {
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

/** Undoes what editors, chat and mail do to a key. NULs are what is left of UTF-16. */
function undoTypography(text: string): string {
  return text
    .replace(/[\p{Cf}\0\ufffd]/gu, "")
    .replace(/[\u2010-\u2015\u2212]/g, "-")
    .replace(/[\u2018\u2019\u201c\u201d]/g, '"')
    .replace(/\r\n?/g, "\n")
    .replace(/^[> \t]+/gm, "")
    .trim()
    .replace(/^```\w*\n|^["'`]+|["'`]+$/g, "");
}

/** The key may have been wrapped. It ends with the first word that makes it whole; the comment follows. */
function fromWords(text: string): PastedKey | Refusal {
  let base64 = "";
  let fault = DAMAGED;
  for (const word of text.matchAll(/\S+/g)) {
    base64 += word[0];
    const key = readPublicKey(base64);
    if (key.kind === "key") {
      const [comment = ""] = text
        .slice(word.index + word[0].length)
        .replace(/^\s*=+/, "")
        .split("\n");
      return withComment(key, comment);
    }
    if (key !== DAMAGED) fault = key;
    if (!/^[A-Za-z0-9+/=]+$/.test(word[0])) break;
  }
  return fault;
}

function fromRfc4716(text: string): PastedKey | Refusal {
  const [, inside = ""] =
    /BEGIN SSH2 PUBLIC KEY[ -]*([\s\S]*?)(?:-[- ]*END SSH2|$)/.exec(text.replace(/\\\n/g, "")) ?? [];
  const key = fromWords(inside.slice(Math.max(0, inside.search(/(?<=^|\s)AAAA/))));
  return key.kind === "key" ? withComment(key, /Comment: *"?([^"\n]*)/i.exec(inside)?.[1] ?? "") : key;
}

function withComment(key: PublicKey, comment: string): PastedKey {
  return { ...key, line: `${key.type} ${key.base64} ${printable(comment.trim(), 200)}`.trimEnd() };
}
