/** Parses what git-lfs sends: the paths of its HTTP requests, and its commands over SSH. */
import type { Access } from "./facts.ts";
import { LFS_MARK, NOT_A_PATH, parseUrlPath } from "./http-request.ts";
import { parsePath, type RepoPath } from "./names.ts";
import { type Refusal, refuse } from "./refusal.ts";

/** The repository that a URL's path names before `/info/lfs/`. */
export function lfsRepoPath(urlPath: string, prefix: string): RepoPath | null {
  if (!urlPath.startsWith(`${prefix}/`)) return null;
  return parseUrlPath(urlPath.slice(prefix.length, urlPath.lastIndexOf(LFS_MARK)));
}

/** What follows `/info/lfs`, such as `/objects/batch`. */
export function lfsEndpoint(urlPath: string): string {
  return urlPath.slice(urlPath.lastIndexOf(LFS_MARK) + LFS_MARK.length - 1);
}

export interface LfsAuthenticate {
  kind: "lfs";
  path: RepoPath;
  access: Access;
}

/** git-lfs 3 tries this before each transfer. When it fails, git-lfs goes on with git-lfs-authenticate, in silence. */
export const NO_LFS_TRANSFER: Refusal = refuse(
  "invalid",
  "This server does not send large files over SSH itself.",
  "git-lfs then runs git-lfs-authenticate, and sends them over HTTPS.",
);

const NOT_AUTHENTICATE = refuse(
  "invalid",
  "git-lfs-authenticate takes a repository, and then upload or download.",
  "git-lfs runs it by itself when you push or fetch.",
);

/** Old versions of git-lfs add an object's ID. */
const AUTHENTICATE = /^git-lfs-authenticate +(?:'([^']*)'|"([^"]*)"|(\S+)) +(upload|download)(?: +[0-9a-f]{64})?$/;

/** Null for a command that is not one of git-lfs's. */
export function parseLfsCommand(command: string): LfsAuthenticate | Refusal | null {
  if (/^git-lfs-transfer\b/.test(command)) return NO_LFS_TRANSFER;
  if (!/^git-lfs-authenticate\b/.test(command)) return null;
  const match = AUTHENTICATE.exec(command);
  if (!match) return NOT_AUTHENTICATE;
  const path = parsePath(match[1] ?? match[2] ?? match[3] ?? "");
  return path === null ? NOT_A_PATH : { kind: "lfs", path, access: match[4] === "upload" ? "write" : "read" };
}
