/** A file lock reserves one file of a repository for one user, on every branch. docs/teachers/large-files.md has the rules. */
import type { NewCommits } from "./decision/push-facts.ts";
import { quoted } from "./fields.ts";
import { throwRefusal } from "./refusal.ts";
import { printable } from "./text.ts";

/** With a repository's name, this still fits into an SSH command. */
const MAX_LOCK_PATH_BYTES = 700;
/** Both count within one repository. */
export const MAX_LOCKS = { ofUser: 200, ofRepo: 2000 };

export interface FileLock {
  id: number;
  path: string;
  userId: number;
  /** The holder's login. */
  login: string;
  createdAt: Date;
}

/** What one ref of a push does to files that others have locked. */
export interface LockedChanges {
  locks: [FileLock, ...FileLock[]];
  /** The files as the push and the server spell them, each as its bytes read as Latin-1. */
  paths: string[];
  /** A commit or tree that has the files as they must stay. */
  source: string;
  /** What the ref was to point at. */
  commit: string;
  /** If the server has `commit` already, that is the one parent. */
  newCommits: NewCommits;
}

/** The path as git has it, without `./` or doubled slashes. Null if it cannot name a file of a repository. */
export function parseFilePath(text: string): string | null {
  const names = text.split("/").filter((name) => name !== "" && name !== ".");
  const path = names.join("/");
  const isText = printable(path, path.length) === path && !/[\p{Cs}\ufffd]/u.test(path);
  const namesFile = path !== "" && !text.endsWith("/") && !names.includes("..");
  return isText && namesFile && Buffer.byteLength(path) <= MAX_LOCK_PATH_BYTES ? path : null;
}

export function checkFilePath(text: string): string {
  const next = `Name one file from the repository's top folder, like art/logo.png, in at most ${MAX_LOCK_PATH_BYTES} bytes of UTF-8.`;
  return parseFilePath(text) ?? throwRefusal("invalid", `${quoted(text)} is not the path of a file.`, next);
}

/**
 * Equal for all spellings that are one file on Windows or macOS: in another case, with accents composed or not, or with
 * backslashes. A lock covers them all, since a second spelling would overwrite the holder's file on such a computer.
 */
export function fileKey(path: string): string {
  return path.toLowerCase().normalize("NFC").replaceAll("\\", "/");
}

/** The `fileKey` of a lock's file. A path that a backend wrote by SQL as `./a` still locks `a`. */
export function lockKey({ path }: Pick<FileLock, "path">): string {
  return fileKey(parseFilePath(path) ?? path);
}
