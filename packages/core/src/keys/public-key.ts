/** Checks the wire form of an SSH public key (RFC 4253, RFC 5656, OpenSSH's PROTOCOL.u2f). */
import { createHash, ECDH } from "node:crypto";
import { type Refusal, refuse } from "../refusal.ts";

export interface PublicKey {
  kind: "key";
  type: string;
  base64: string;
  /** As `ssh-keygen -l` prints it, and as the database computes it. */
  fingerprint: string;
}

export const MAKE_A_KEY = "Make a key with ssh-keygen -t ed25519, and use the one line in its .pub file.";
export const DAMAGED = refuse(
  "invalid",
  "This key is damaged or incomplete.",
  "Copy the whole line of the .pub file again.",
);

const CURVES: Record<string, string> = { nistp256: "prime256v1", nistp384: "secp384r1", nistp521: "secp521r1" };

export function readPublicKey(base64: string): PublicKey | Refusal {
  if (base64.length > 8192 || !/^[A-Za-z0-9+/]+={0,2}$/.test(base64)) return DAMAGED;
  const blob = Buffer.from(base64, "base64");
  const type = splitFields(blob, 1)?.[0]?.toString("latin1") ?? "";
  if (type.includes("-cert-")) {
    return refuse("invalid", "This is an SSH certificate, not a key.", "Use the .pub file without -cert in its name.");
  }
  if (type === "ssh-dss")
    return refuse("invalid", "DSA keys are too weak, and OpenSSH no longer takes them.", MAKE_A_KEY);
  const fault = checkFields(type, splitFields(blob)?.slice(1) ?? []);
  if (fault) return fault;
  const fingerprint = `SHA256:${createHash("sha256").update(blob).digest("base64").replace(/=+$/, "")}`;
  return { kind: "key", type, base64: blob.toString("base64"), fingerprint };
}

export function isFingerprint(text: string): boolean {
  return /^SHA256:[A-Za-z0-9+/]{43}$/.test(text);
}

/** The lengths at which a blob could be a whole key: none has more than four fields. */
export function fieldEnds(blob: Buffer): number[] {
  const ends: number[] = [];
  for (let end = 0; ends.length < 4 && end + 4 <= blob.length; ends.push(end)) end += 4 + blob.readUInt32BE(end);
  return ends;
}

function splitFields(blob: Buffer, most = Number.POSITIVE_INFINITY): Buffer[] | null {
  const fields: Buffer[] = [];
  for (let position = 0; position < blob.length && fields.length < most; ) {
    if (position + 4 > blob.length) return null;
    const end = position + 4 + blob.readUInt32BE(position);
    if (end > blob.length) return null;
    fields.push(blob.subarray(position + 4, end));
    position = end;
  }
  return fields;
}

function checkFields(type: string, fields: Buffer[]): Refusal | null {
  const [first, second] = fields;
  if (!first) return DAMAGED;
  const sound = (ok: boolean): Refusal | null => (ok ? null : DAMAGED);
  switch (type) {
    case "ssh-ed25519":
      return sound(fields.length === 1 && first.length === 32);
    case "sk-ssh-ed25519@openssh.com":
      return sound(fields.length === 2 && first.length === 32);
    case "ecdsa-sha2-nistp256":
    case "ecdsa-sha2-nistp384":
    case "ecdsa-sha2-nistp521":
      return sound(fields.length === 2 && isPoint(type.slice(-8), first, second));
    case "sk-ecdsa-sha2-nistp256@openssh.com":
      return sound(fields.length === 3 && isPoint("nistp256", first, second));
    case "ssh-rsa":
      return second && fields.length === 2 ? checkRsa(first, second) : DAMAGED;
    default:
      return refuse("invalid", "This is not a kind of key that SSH accepts here.", MAKE_A_KEY);
  }
}

function isPoint(curve: string, named: Buffer, point: Buffer | undefined): boolean {
  if (named.toString("latin1") !== curve || point?.[0] !== 4) return false;
  try {
    return Boolean(ECDH.convertKey(point, CURVES[curve] ?? ""));
  } catch {
    return false;
  }
}

function checkRsa(exponent: Buffer, modulus: Buffer): Refusal | null {
  // A padded number would give the same key a second fingerprint, and so a second owner.
  const minimal = ([a = 0x80, b = 0]: Buffer): boolean => (a === 0 ? b >= 0x80 : a < 0x80);
  if (!minimal(exponent) || !minimal(modulus)) return DAMAGED;
  const power = BigInt(`0x${exponent.toString("hex")}`);
  const bits = BigInt(`0x${modulus.toString("hex")}`).toString(2).length;
  if (power < 3n || power % 2n === 0n) return DAMAGED;
  if (bits > 16_384) return refuse("invalid", `This RSA key has ${bits} bits; 16384 is the most accepted.`, MAKE_A_KEY);
  return bits < 2048
    ? refuse("invalid", `This RSA key has ${bits} bits; 2048 is the least accepted.`, MAKE_A_KEY)
    : null;
}
