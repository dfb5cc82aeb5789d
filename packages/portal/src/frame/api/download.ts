/** The API's downloads. They are sent as attachments of no known type, so that no browser shows or runs them. */
import type { Log } from "@coursegit/gate/logging/log";
import type { Context } from "hono";
import { abortDownload, attachment, type Download, toBody } from "../downloads.ts";

export const DOWNLOAD_TYPE = "application/octet-stream";

export async function sendDownload(
  c: Context,
  log: Log,
  { name, version, headers: own, open }: Download,
  more: Record<string, string> = {},
): Promise<Response> {
  const etag = `"${version}"`;
  const headers = {
    "content-type": DOWNLOAD_TYPE,
    "content-disposition": attachment(name),
    "content-security-policy": "default-src 'none'; sandbox",
    "x-content-type-options": "nosniff",
    // A copy may be kept, but access is decided again before each use.
    "cache-control": "private, no-cache",
    etag,
    ...own,
    ...more,
  };
  if (c.req.header("if-none-match")?.includes(etag)) return new Response(null, { status: 304, headers });
  // Hono would drop the body unread, and git would wait for a reader.
  if (c.req.method === "HEAD") return new Response(null, { headers });
  const body = toBody(await open(), (error) => abortDownload(c, log, c.req.header("x-request-id"), error));
  return new Response(body, { headers });
}
