/** The only writer of an authorized_keys line. Nothing from a database row is in it. */
import { isFingerprint, type PublicKey, readPublicKey } from "./public-key.ts";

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

/** The key that sshd verified, from the file that `ExposeAuthInfo` names. Two keys would be two identities. */
export function verifiedFingerprint(authInfo: string): string | null {
  const [line, ...others] = authInfo.split("\n").filter((method) => method.startsWith("publickey "));
  const key = readPublicKey(line?.split(" ")[2] ?? "");
  return key.kind === "key" && others.length === 0 ? key.fingerprint : null;
}
