/** Writes the authorized_keys line that sshd is given, and reads back which key sshd verified. */
import { isFingerprint, type PublicKey, readPublicKey } from "./public-key.ts";

/**
 * The only writer of such a line. It uses the key that sshd offered and nothing from the database, so a stored comment
 * or option cannot get into it.
 */
export function authorizedKeysLine(launcher: string, key: PublicKey, command: "shell" | "outage"): string {
  if (!/^\/[^'"\\\p{Cc}]+$/u.test(launcher)) throw new Error("the launcher's path must be absolute, without quotes");
  if (!isFingerprint(key.fingerprint) || !/^[\w@.-]+ [\w+/=]+$/.test(`${key.type} ${key.base64}`)) {
    throw new Error("not a checked key");
  }
  return `restrict,command="${forcedCommand(launcher)} ${command} ${key.fingerprint}" ${key.type} ${key.base64}`;
}

export function forcedCommand(launcher: string): string {
  return `exec /bin/sh '${launcher}'`;
}

/**
 * The key that sshd verified, from the file that `ExposeAuthInfo` names. Null if there are several, since they could
 * belong to different users.
 */
export function verifiedFingerprint(authInfo: string): string | null {
  const [line, ...others] = authInfo.split("\n").filter((method) => method.startsWith("publickey "));
  const key = readPublicKey(line?.split(" ")[2] ?? "");
  return key.kind === "key" && others.length === 0 ? key.fingerprint : null;
}
