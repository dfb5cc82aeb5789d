/** Reads a request's query and body, or refuses them with the cause. */
import { isUtf8 } from "node:buffer";
import { throwRefusal } from "@coursegit/core/refusal";
import type { Settings } from "@coursegit/core/settings";
import { formatBytes, printable } from "@coursegit/core/text";
import type { z } from "@hono/zod-openapi";
import type { Context } from "hono";

const MAX_JSON_BYTES = 1_000_000;
const MAX_FAULTS = 5;

/** Reads the body, and refuses it as soon as it passes `limit`, whatever Content-Length claims. */
export async function readBytes({ req }: Context, limit: number): Promise<Buffer> {
  const tooLarge = (): never =>
    throwRefusal("too-large", `The body is over ${formatBytes(limit)}.`, "Send less at a time.");
  if (Number(req.header("content-length")) > limit) tooLarge();
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of req.raw.body?.values({ preventCancel: true }) ?? []) {
    size += chunk.length;
    if (size > limit) tooLarge();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Content-Type is not looked at, so `curl -d` works as it is. No body counts as `{}`. */
export async function readJson(c: Context): Promise<unknown> {
  const bytes = await readBytes(c, MAX_JSON_BYTES);
  // UTF-16 without a byte order mark passes for UTF-8 that is full of NULs.
  if (!isUtf8(bytes) || bytes.includes(0)) {
    throwRefusal("invalid", "The body is not UTF-8 text.", "Send JSON in UTF-8, not in UTF-16 or a Windows code page.");
  }
  const text = new TextDecoder().decode(bytes);
  try {
    return text.trim() === "" ? {} : JSON.parse(text);
  } catch (error) {
    // The parser's own message quotes the text around the fault, which may be a password.
    const [where = ""] = / at position \d+/.exec((error as Error).message) ?? [];
    throwRefusal(
      "invalid",
      `The body is not valid JSON${where}.`,
      "Look for a stray comma, a comment or a curly quote.",
    );
  }
}

/**
 * A parameter with an empty value counts as left out. One that is given twice stays a list, so its validator refuses
 * it.
 */
export function readQuery({ req }: Context): unknown {
  const given = Object.entries(req.queries()).filter(([, values]) => values.some((value) => value !== ""));
  return Object.fromEntries(given.map(([name, values]) => [name, values.length === 1 ? values[0] : values]));
}

export function openApiUrl({ httpUrl }: Settings): string {
  return `${httpUrl}/api/v1/openapi.json`;
}

export function validate<Schema extends z.ZodType>(
  settings: Settings,
  part: string,
  schema: Schema,
  input: unknown,
): z.output<Schema> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  throwRefusal(
    "invalid",
    `The ${part} is wrong. ${describeIssues(result.error)}.`,
    `See ${openApiUrl(settings)} for what this route takes.`,
  );
}

export function describeIssues({ issues }: z.ZodError): string {
  return issues
    .slice(0, MAX_FAULTS)
    .map(({ path, message }) => printable(path.length > 0 ? `${path.join(".")}: ${message}` : message, 200))
    .join("; ");
}
