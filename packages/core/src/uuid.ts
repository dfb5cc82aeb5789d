/** The standard form of a UUID of any version, given with its hyphens or without. */
export function parseUuid(text: string): string | null {
  const parts = /^([\da-f]{8})(-?)([\da-f]{4})\2([\da-f]{4})\2([\da-f]{4})\2([\da-f]{12})$/i.exec(text);
  return parts && [parts[1], ...parts.slice(3)].join("-").toLowerCase();
}
