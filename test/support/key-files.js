// An Ed25519 key pair in the files that ssh-keygen would write, without the cost of starting it for every sample user.
import { generateKeyPairSync } from "node:crypto";
import { writeFileSync } from "node:fs";

const TYPE = "ssh-ed25519";

function uint32(number) {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(number);
  return bytes;
}

const strings = (...values) =>
  Buffer.concat(values.flatMap((value) => [uint32(Buffer.byteLength(value)), Buffer.from(value)]));

/** Returns the public key's line. OpenSSH's PROTOCOL.key describes the private file. */
export function writeKeyPair(keyFile, comment) {
  const pair = generateKeyPairSync("ed25519", {
    publicKeyEncoding: { type: "spki", format: "der" },
    privateKeyEncoding: { type: "pkcs8", format: "der" },
  });
  const [point, seed] = [pair.publicKey.subarray(-32), pair.privateKey.subarray(-32)];
  const blob = strings(TYPE, point);
  const checkNumbers = Buffer.alloc(8);
  const secret = Buffer.concat([checkNumbers, blob, strings(Buffer.concat([seed, point]), comment)]);
  const padding = Buffer.from([1, 2, 3, 4, 5, 6, 7].slice(0, (8 - (secret.length % 8)) % 8));
  const file = Buffer.concat([
    Buffer.from("openssh-key-v1\0"),
    strings("none", "none", ""),
    uint32(1),
    strings(blob, Buffer.concat([secret, padding])),
  ]);
  const lines = file.toString("base64").replace(/.{1,70}/g, "$&\n");
  const label = "OPENSSH PRIVATE KEY";
  writeFileSync(keyFile, `-----BEGIN ${label}-----\n${lines}-----END ${label}-----\n`, { mode: 0o600 });
  const publicKey = `${TYPE} ${blob.toString("base64")} ${comment}`;
  writeFileSync(`${keyFile}.pub`, `${publicKey}\n`);
  return publicKey;
}
