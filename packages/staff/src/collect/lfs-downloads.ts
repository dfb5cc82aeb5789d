/** Asks the server for large files as git-lfs would. Neither a student's .lfsconfig nor a reply can name another host. */
import type { IncomingMessage } from "node:http";
import { json } from "node:stream/consumers";
import type { LfsObject } from "@coursegit/core/lfs-pointer";
import type { Server } from "../server.ts";

const MEDIA_TYPE = "application/vnd.git-lfs+json";
const OBJECTS_AT_ONCE = 100;
const STALL_SECONDS = 300;
/** What a server without Git LFS answers. */
const NO_LFS = [404, 501];

export interface LfsSession {
  server: Server;
  signal: AbortSignal;
}

interface BatchReply {
  objects: (LfsObject & { actions?: { download?: { href: string } } })[];
}

export const keyOf = ({ oid, size }: LfsObject): string => `${oid}-${size}`;

async function send({ server, signal }: LfsSession, href: string, body?: object): Promise<IncomingMessage> {
  const { request } = server.url.startsWith("https:") ? await import("node:https") : await import("node:http");
  const { pathname, search } = new URL(href);
  const headers = {
    authorization: server.authorization,
    ...(body && { accept: MEDIA_TYPE, "content-type": MEDIA_TYPE }),
  };
  const options = { method: body ? "POST" : "GET", path: pathname + search, headers, ca: server.ca, signal };
  return new Promise((resolve, reject) => {
    const sent = request(server.url, options, resolve);
    sent.setTimeout(STALL_SECONDS * 1000, () => sent.destroy(new Error("The server stopped sending a large file.")));
    sent.on("error", reject).end(body && JSON.stringify(body));
  });
}

function requireOk(response: IncomingMessage): IncomingMessage {
  if (response.statusCode === 200) return response;
  response.resume();
  throw new Error(`The server did not give its large files (HTTP ${response.statusCode}). Collect again.`);
}

/** Where to download those of the objects that the repository has, by `keyOf`. */
export async function findDownloads(
  session: LfsSession,
  repoUrl: string,
  wanted: LfsObject[],
): Promise<Map<string, string>> {
  const all = [...new Map(wanted.map(({ oid, size }) => [keyOf({ oid, size }), { oid, size }])).values()];
  const hrefs = new Map<string, string>();
  for (let first = 0; first < all.length; first += OBJECTS_AT_ONCE) {
    const body = { operation: "download", transfers: ["basic"], objects: all.slice(first, first + OBJECTS_AT_ONCE) };
    const response = await send(session, `${repoUrl}/info/lfs/objects/batch`, body);
    if (NO_LFS.includes(response.statusCode ?? 0)) {
      response.resume();
      break;
    }
    for (const object of ((await json(requireOk(response))) as BatchReply).objects) {
      if (object.actions?.download) hrefs.set(keyOf(object), object.actions.download.href);
    }
  }
  return hrefs;
}

export async function download(session: LfsSession, href: string): Promise<IncomingMessage> {
  return requireOk(await send(session, href));
}
