/** A repository's bytes as they are, in such a way that no browser runs them. */
import type { ServerResponse } from "node:http";
import { addAbortSignal } from "node:stream";
import { fail } from "@coursegit/core/refusal";
import { describeFault } from "@coursegit/gate/logging/log";
import { archiveOf, fileOf, patchOf } from "../../content/read.ts";
import { visible } from "../../frame/pages/visible.ts";
import { attachment, type Download, toBody } from "../../frame/sending.ts";
import { imageType } from "./names.ts";
import type { AtCommit } from "./place.ts";

/** Should a browser show one all the same, it has no script and no origin. An SVG picture needs its own styles. */
const POLICY = "sandbox; default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";

/** Always an attachment, which an `img` element still shows. */
async function send({ visit }: AtCommit, { name, open }: Download, type?: string | null): Promise<Response> {
  const { c, services, caller } = visit;
  const headers = {
    "content-type": type ?? "application/octet-stream",
    "content-disposition": attachment(visible(name, 150)),
    "content-security-policy": POLICY,
  };
  // After a HEAD, or a visitor who has left meanwhile, nobody would read, and git would keep a place for downloads.
  if (c.req.method === "HEAD") return c.body(null, 200, headers);
  const body = toBody(addAbortSignal(c.req.raw.signal, await open()), (error) => {
    if (c.req.raw.signal.aborted) return;
    services.log.error({ requestId: caller.requestId, fault: describeFault(error) }, "a download was cut short");
    (c.env as { outgoing: ServerResponse }).outgoing.destroy();
  });
  return new Response(body, { headers });
}

export async function rawDownload(place: AtCommit): Promise<Response> {
  return send(place, await fileOf(place.repo, place.commit, place.path), imageType(place.path));
}

export async function patchDownload(place: AtCommit): Promise<Response> {
  return send(place, await patchOf(place.repo, { to: place.commit, binary: true }));
}

export async function archiveDownload(place: AtCommit): Promise<Response> {
  const format = place.visit.c.req.query("format") ?? "zip";
  if (format !== "zip" && format !== "tar.gz")
    fail("invalid", "There is no such kind of archive.", "Choose zip or tar.gz.");
  return send(place, await archiveOf(place.repo, { ref: place.commit, format, wrap: true }));
}
