/** From the name of a zip's entry to a path that is safe in a repository, and on the disk of whoever clones it. */
import { isAscii, isUtf8 } from "node:buffer";
import { quoted } from "@coursegit/core/fields";
import { throwRefusal } from "@coursegit/core/refusal";
import iconv from "iconv-lite";
import { type Entry, getFileNameLowLevel } from "yauzl";

const MAX_PATH_BYTES = 1024;
const MAX_NAME_BYTES = 255;
const UTF_8_FLAG = 0x800;
const ENCODINGS = "such as cp850, cp852, cp866, gbk, big5, shift_jis or euc-kr";
/**
 * Signs that a name in another code page is being read as CP437: box-drawing characters, symbols, or a long run of
 * accented letters.
 */
const NOT_CP437 = /[\xa8-\xe0\xe2-\xff]|[\x80-\xff]{4}|(?:[\x82\x83][\x40-\xff]){3}/;

export function checkEncoding(encoding: string | undefined): void {
  if (encoding === undefined) return;
  if (iconv.encodingExists(encoding) && iconv.decode(Buffer.from("a/b."), encoding) === "a/b.") return;
  throwRefusal("invalid", `${quoted(encoding)} is not a code page for names.`, `Give one ${ENCODINGS}.`);
}

interface DecodedName {
  name: string;
  /** The encoding, where neither the zip nor the caller gave it and another would give other letters. */
  guessed?: "cp437" | "utf-8";
}

/**
 * A zip often does not say how a name is encoded. macOS writes UTF-8 without the flag for it, and Windows writes the
 * code page of its language.
 */
export function decodeName(entry: Entry, encoding?: string): DecodedName {
  const { generalPurposeBitFlag, fileNameRaw: raw, extraFields } = entry;
  const unicode = getFileNameLowLevel(UTF_8_FLAG, raw, extraFields, true);
  const hasUnicodeField = unicode !== raw.toString();
  if (hasUnicodeField || (isUtf8(raw) && generalPurposeBitFlag & UTF_8_FLAG)) return { name: unicode };
  if (isUtf8(raw) && !encoding)
    return { name: unicode, guessed: isAscii(raw) || isFromUnix(entry) ? undefined : "utf-8" };
  const name = iconv.decode(raw, encoding ?? "cp437");
  if (encoding ? name.includes("\ufffd") : NOT_CP437.test(raw.toString("latin1"))) {
    const why = `The name ${quoted(unicode)} in the zip is neither UTF-8 nor ${encoding ?? "the Western code page"}.`;
    throwRefusal("invalid", why, `Set encoding to the code page of the computer that made the zip, ${ENCODINGS}.`);
  }
  return { name, guessed: encoding ? undefined : "cp437" };
}

export function describeGuess(name: string, guessed: string): string {
  const guess = `The zip does not say how its names are encoded. They were read as ${guessed}, which gives ${quoted(name)}.`;
  return `${guess} If that is wrong, upload again and set encoding to the zip's code page, ${ENCODINGS}.`;
}

/** Whether the entry was made on Unix or macOS. Those store a file's mode, and write its name in UTF-8. */
export function isFromUnix({ versionMadeBy }: Entry): boolean {
  return [3, 19].includes(versionMadeBy >> 8);
}

/**
 * Splits a name into its folders and file name, in Unicode's composed form (NFC), which git also uses on macOS. Refuses
 * a name that is too long, or leads out of the tree.
 */
export function splitName(name: string): string[] {
  const path = name.replaceAll("\\", "/").normalize("NFC");
  const parts = path.split("/").filter((part) => part !== "" && part !== ".");
  // Windows drops spaces at the end of a name, so ".. " counts as "..". A bare "/" is allowed: some programs write it
  // for the top folder.
  if ((/^(\/|[a-z]:)/i.test(path) && parts.length > 0) || parts.some((part) => /^\.\.[ .]*$/.test(part))) {
    throwRefusal(
      "invalid",
      `The name ${quoted(name)} in the zip leaves the tree.`,
      "Zip the files from within their folder.",
    );
  }
  if (Buffer.byteLength(path) > MAX_PATH_BYTES || parts.some((part) => Buffer.byteLength(part) > MAX_NAME_BYTES)) {
    const next = `Shorten it to ${MAX_NAME_BYTES} bytes, and to ${MAX_PATH_BYTES} with its folders.`;
    throwRefusal("invalid", `The name ${quoted(name)} in the zip is too long.`, next);
  }
  return parts;
}

const DESKTOP_FOLDER = /^(__MACOSX|\.Spotlight-V100|\.Trashes|\.fseventsd|\$RECYCLE\.BIN|System Volume Information)$/i;
const DESKTOP_FILE =
  /^(\.DS_Store|\.localized|Icon\r|\._.*|(eh)?thumbs\.db|desktop\.ini|\.directory|.*:Zone\.Identifier)$/is;

/** Files that Finder, Explorer and Dolphin add by themselves. They are left out of the commit. */
export function isDesktopFile(parts: string[]): boolean {
  return parts.some((part) => DESKTOP_FOLDER.test(part)) || DESKTOP_FILE.test(parts.at(-1) ?? "");
}

export function refuseGitFolder(path: string): never {
  const why = `${quoted(path)} in the zip has .git in its name, or a spelling that some systems take for it.`;
  throwRefusal("invalid", why, "Leave it out, or rename it.");
}

export function checkNames(parts: string[]): void {
  const path = parts.join("/");
  // Refuse each name that some file system takes for .git, since a clone would write into its own .git folder. HFS+
  // ignores these characters. NTFS has short names and streams, and drops final dots and spaces.
  const plain = (part: string): string => part.replace(/[\u200c-\u200f\u202a-\u202e\u206a-\u206f\ufeff]/g, "");
  if (parts.some((part) => /^(\.git|git~1)[ .]*(:|$)/i.test(plain(part)))) refuseGitFolder(path);
  if (/\p{Cc}/u.test(path))
    throwRefusal("invalid", `The name ${quoted(path)} in the zip has a control character.`, "Rename it.");
}

export function refuseClashes(paths: string[]): void {
  const files = new Set<string>();
  for (const path of paths) {
    if (files.has(path))
      throwRefusal("invalid", `The zip holds ${quoted(path)} twice.`, "Make a new zip, with each file once.");
    files.add(path);
  }
  for (const path of paths) {
    for (let slash = path.indexOf("/"); slash >= 0; slash = path.indexOf("/", slash + 1)) {
      const folder = path.slice(0, slash);
      if (files.has(folder))
        throwRefusal("invalid", `${quoted(folder)} is both a file and a folder in the zip.`, "Rename one.");
    }
  }
}
