/** The small text file that Git LFS commits in place of a large file. */

/** git-lfs reads no larger file as a pointer. */
export const MAX_POINTER_BYTES = 1023;

/** A pointer's three lines take more than this. */
export const MIN_POINTER_BYTES = 100;

export interface LfsObject {
  /** The SHA-256 of its bytes, in hex. */
  oid: string;
  size: number;
}

/** A file of a commit that is a pointer. */
export interface LfsFile extends LfsObject {
  path: string;
}

export function isOid(text: string): boolean {
  return /^[0-9a-f]{64}$/.test(text);
}

/** The last two are older names, which git-lfs still reads. */
const VERSIONS = ["https://git-lfs.github.com/spec/v1", "https://hawser.github.com/spec/v1", "http://git-media.io/v/2"];

/** The object that a file points to, or null if it is an ordinary file. */
export function parsePointer(content: Buffer): LfsObject | null {
  if (content.length > MAX_POINTER_BYTES) return null;
  // As git-lfs does, this passes over empty lines, carriage returns and the lines of its extensions.
  const lines = content
    .toString()
    .trim()
    .split(/\r?\n/)
    .filter((line) => line !== "" && !/^ext-\d-\w+/.test(line));
  const [, version = "", oid = "", size] =
    /^version (\S+)\noid sha256:(\S+)\nsize \+?(\d+)$/.exec(lines.join("\n")) ?? [];
  // No file is larger than a safe integer, and the batch API would refuse a whole request over such a size.
  const isValid = VERSIONS.includes(version) && isOid(oid) && Number.isSafeInteger(Number(size));
  return isValid ? { oid, size: Number(size) } : null;
}

/** What to do about a file whose content the server lacks. */
export const HOW_TO_SEND =
  "Whoever has it can send it while they may push. Once a task has closed, ask an instructor to. The command is: git lfs push --all origin";
