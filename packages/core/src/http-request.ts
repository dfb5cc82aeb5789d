/** Parses git's HTTP requests from the raw URI into a closed set of operations. Nothing later reads the URI again. */
import type { Access } from "./facts.ts";
import { parsePath, type RepoPath } from "./names.ts";
import { type Refusal, refuse } from "./refusal.ts";

export type GitService = "upload-pack" | "receive-pack" | "upload-archive";

export type HttpOperation =
  { kind: "advertise" | "exchange"; service: "upload-pack" | "receive-pack" } | { kind: "dumb"; file: string };

export interface HttpGitRequest {
  kind: "request";
  path: RepoPath;
  access: Access;
  operation: HttpOperation;
}

const ENDPOINT =
  /^(.+?)\/(git-upload-pack|git-receive-pack|info\/refs|HEAD|objects\/(?:info\/(?:packs|alternates|http-alternates)|[0-9a-f]{2}\/[0-9a-f]{38}|pack\/pack-[0-9a-f]{40}\.(?:pack|idx)))$/;

export const NOT_A_PATH: Refusal = refuse(
  "not-found",
  "That is not the name of a repository.",
  "Names look like course/task.git. Copy the address from your course's page.",
);

/** What sets git-lfs's requests apart. nginx sends them to the portal. */
export const LFS_MARK = "/info/lfs/";

/** For nginx files from a release without Git LFS, which send its requests to the gate. */
const LFS_NOT_SET_UP: Refusal = refuse(
  "not-found",
  "Git LFS is not set up on this server yet, because its web server has the configuration of an earlier release.",
  "Ask your course staff to have the operator run coursegit doctor, which names the steps.",
);

const NOT_GIT = refuse("invalid", "That is not a request that git makes.", "Use git clone, git fetch or git push.");

export function parseHttpRequest(method: string, rawUri: string, prefix = ""): HttpGitRequest | Refusal {
  if (rawUri.length > 1024 || !rawUri.startsWith(`${prefix}/`)) return NOT_A_PATH;
  const [rawPath = "", query, ...extra] = rawUri.slice(prefix.length).split("?");
  if (rawPath.includes(LFS_MARK)) return LFS_NOT_SET_UP;
  const [, name, endpoint] = ENDPOINT.exec(rawPath) ?? [];
  if (name === undefined || endpoint === undefined || extra.length > 0) return NOT_GIT;
  const path = parseUrlPath(name);
  if (path === null) return NOT_A_PATH;
  const operation = parseOperation(method, endpoint, query);
  if (operation === null) return NOT_GIT;
  const access = operation.kind !== "dumb" && operation.service === "receive-pack" ? "write" : "read";
  return { kind: "request", path, access, operation };
}

/** Of the characters that a name may hold, clients escape only + and ~. Any other escape makes the path invalid. */
export function parseUrlPath(name: string): RepoPath | null {
  return parsePath(name.replace(/%2b/gi, "+").replace(/%7e/gi, "~"));
}

function parseOperation(method: string, endpoint: string, query: string | undefined): HttpOperation | null {
  for (const service of ["upload-pack", "receive-pack"] as const) {
    if (endpoint === `git-${service}`) return method === "POST" && !query ? { kind: "exchange", service } : null;
    if (endpoint === "info/refs" && query === `service=git-${service}`) {
      return method === "GET" ? { kind: "advertise", service } : null;
    }
  }
  return (method === "GET" || method === "HEAD") && !query ? { kind: "dumb", file: endpoint } : null;
}

/** The only part of a client's protocol request that reaches git. */
export function parseGitProtocol(text: string): "version=2" | "version=0" {
  return text.split(":").includes("version=2") ? "version=2" : "version=0";
}

/** The four hex digits that start a packet of git's protocol. The length includes those four. */
export function packetLength(contentBytes: number): string {
  return (contentBytes + 4).toString(16).padStart(4, "0");
}
