/** Checks and makes what a mirror signs in with, and what it recognises the other server by. */
import { X509Certificate } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { readPublicKey } from "@coursegit/core/keys/public-key";
import { throwRefusal } from "@coursegit/core/refusal";
import type { Db } from "@coursegit/db/connection";
import type { Address } from "./address.ts";
import { fillOnce, type MirrorRow } from "./mirrors.queries.ts";
import { runProgram, withPrivateFolder } from "./programs.ts";

/** OpenSSH cannot read a key with Windows line endings, or without the last line break. */
export const asKeyFile = (text: string): string => `${text.trim().replaceAll("\r", "")}\n`;

/** Null if it is no private key, or needs a passphrase. */
export function publicHalfOf(privateKey: string): Promise<string | null> {
  return withPrivateFolder({ key: asKeyFile(privateKey) }, async (folder) => {
    const { ok, stdout } = await runProgram("ssh-keygen", ["-y", "-P", "", "-f", "key"], { folder });
    return ok ? stdout.trim() : null;
  });
}

export async function checkPrivateKey(text: string): Promise<void> {
  if ((await publicHalfOf(text)) !== null) return;
  const next = "Give the file without .pub in its name, or leave it out and the mirror gets a key of its own.";
  throwRefusal("invalid", "privateKey is not an SSH private key, or it has a passphrase.", next);
}

/** The mirror's private key. One that has none gets a new one, which is stored. */
export async function privateKeyOf(db: Db, mirror: MirrorRow): Promise<string> {
  if (mirror.privateKey !== null) return mirror.privateKey;
  const made = await withPrivateFolder({}, async (folder) => {
    const args = ["-q", "-t", "ed25519", "-N", "", "-C", "coursegit-mirror", "-f", "key"];
    const { ok, stderr } = await runProgram("ssh-keygen", args, { folder });
    if (!ok) throw new Error(`ssh-keygen failed: ${stderr}`);
    return readFile(join(folder, "key"), "utf8");
  });
  return fillOnce(db, mirror.id, "privateKey", made);
}

/** The keys in a .pub file, in lines of known_hosts or in the output of ssh-keyscan, each as `TYPE BASE64`. */
export function hostKeysIn(text: string): string[] {
  // A revoked key, or a certificate authority's, must not become the key of the host.
  const words = text.replace(/^\s*[#@].*/gm, "").match(/\bAAAA\S+/g) ?? [];
  return words.map(readPublicKey).flatMap((key) => (key.kind === "key" ? [`${key.type} ${key.base64}`] : []));
}

export function checkHostKey(text: string): string {
  const next = "Give the line in the other server's /etc/ssh/ssh_host_ed25519_key.pub, and not its fingerprint.";
  return hostKeysIn(text).join("\n") || throwRefusal("invalid", "hostKey holds no public key.", next);
}

/** The keys that the other server may show. If none is pinned yet, those that it shows now are pinned. */
export async function pinnedHostKeys(
  db: Db,
  mirror: MirrorRow,
  { host, port }: Address,
  signal: AbortSignal,
): Promise<string[]> {
  if (mirror.hostKey !== null) return checkHostKey(mirror.hostKey).split("\n");
  const args = ["-T", "20", "-t", "ed25519,ecdsa,rsa", "-p", String(port), "--", host.replace(/[[\]]/g, "")];
  const { stdout } = await runProgram("ssh-keyscan", args, { folder: "/", signal });
  const keys = hostKeysIn(stdout).join("\n");
  if (!keys) throwRefusal("conflict", `No SSH server answers at ${host}, port ${port}.`, "Check the url.");
  return hostKeysIn(await fillOnce(db, mirror.id, "hostKey", keys));
}

/** Returns only the certificates, so that a private key in the same file is not stored. */
export function checkCa(text: string): string {
  const certificates = text.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? [];
  try {
    if (certificates.length > 0) return certificates.map((pem) => new X509Certificate(pem).toString()).join("");
  } catch {
    // Refused below.
  }
  throwRefusal("invalid", "ca holds no certificate, or a damaged one.", "Give the CA's certificate in PEM form.");
}
