/** What an Authorization header claims, before anything is checked. */
export type ClaimedCredentials =
  | { kind: "none" }
  | { kind: "malformed" }
  | { kind: "bearer"; secret: string }
  | { kind: "basic"; name: string; secret: string };

const MAX_HEADER_LENGTH = 4096;

export function parseAuthorization(header: string | undefined): ClaimedCredentials {
  if (!header) return { kind: "none" };
  const match = header.length > MAX_HEADER_LENGTH ? null : /^(basic|bearer) +(\S+)$/i.exec(header.trim());
  const [, scheme, value] = match ?? [];
  if (!scheme || !value) return { kind: "malformed" };
  if (scheme.toLowerCase() === "bearer") return { kind: "bearer", secret: value };

  const text = decodeText(Buffer.from(value, "base64"));
  const colon = text.indexOf(":");
  if (colon < 0) return { kind: "malformed" };
  // Some clients leave the `%40` of a clone URL in the name. The password is taken as it stands.
  const name = text.slice(0, colon).replace(/%40/g, "@").replace(/%2b/gi, "+").trim();
  const secret = text.slice(colon + 1);
  // If the URL names a user, git first sends that name with an empty password, and only then asks for one. Counting
  // that as a wrong password would lock the user out, so it is treated as no credentials.
  return secret === "" ? { kind: "none" } : { kind: "basic", name, secret };
}

const utf8 = new TextDecoder("utf-8", { fatal: true });

/** Git sends UTF-8; Java and Python clients send Latin-1. */
function decodeText(bytes: Buffer): string {
  try {
    return utf8.decode(bytes);
  } catch {
    return bytes.toString("latin1");
  }
}
