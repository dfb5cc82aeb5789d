/** A path in a repository is bytes, which need not be UTF-8. Percent-encoding names any of them in a URL or in JSON. */
import { throwRefusal } from "@coursegit/core/refusal";

export const ROOT: Buffer = Buffer.alloc(0);
const MAX_PATH_BYTES = 4096;

/** Slashes stay. The result is safe in a URL's path and in its query. */
export function encodePath(path: Buffer): string {
  const percent = (byte: string): string => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  return path.toString("latin1").replace(/[^A-Za-z0-9._~/-]/g, percent);
}

/** From a path as it stands in a URL. Spare slashes are dropped, so "" and "/" are the root. */
export function decodePath(encoded: string): Buffer {
  const names = Buffer.from(encoded)
    .toString("latin1")
    .replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)))
    .split("/")
    .filter((name) => name !== "");
  const path = Buffer.from(names.join("/"), "latin1");
  if (path.length > MAX_PATH_BYTES || path.includes(0) || names.includes(".") || names.includes("..")) {
    throwRefusal(
      "invalid",
      "No file can have this path.",
      "Give it from the top of the repository, without . or .. in it.",
    );
  }
  return path;
}

export function joinPath(folder: Buffer, name: Buffer): Buffer {
  return folder.length === 0 ? name : Buffer.concat([folder, Buffer.from("/"), name]);
}

export function splitPath(path: Buffer): { folder: Buffer; name: Buffer } {
  const slash = path.lastIndexOf("/");
  return { folder: path.subarray(0, Math.max(slash, 0)), name: path.subarray(slash + 1) };
}
