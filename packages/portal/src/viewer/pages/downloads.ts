/** A repository's bytes as they are, in such a way that no browser runs them. */
import { addAbortSignal } from "node:stream";
import { throwRefusal } from "@coursegit/core/refusal";
import { archiveOf, fileOf, patchOf } from "../../content/read.ts";
import { abortDownload, attachment, type Download, toBody } from "../../frame/downloads.ts";
import { visible } from "../../frame/pages/visible.ts";
import type { CommitLocation } from "./location.ts";
import { imageType } from "./names.ts";

/**
 * If a browser shows a download after all, this gives it no script and no origin. Inline styles are allowed because SVG
 * pictures need them.
 */
const POLICY = "sandbox; default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";

/** Sends the bytes as an attachment. A browser saves those, but an `img` element still shows them. */
async function send(
  { visit }: CommitLocation,
  { name, headers: own, open }: Download,
  type?: string | null,
): Promise<Response> {
  const { c, services, caller } = visit;
  const headers = {
    "content-type": type ?? "application/octet-stream",
    "content-disposition": attachment(visible(name, 150)),
    "content-security-policy": POLICY,
    ...own,
  };
  // Git must not be left waiting for a reader, since only a few downloads run at once. So a HEAD starts none, and a
  // visitor who leaves aborts it.
  if (c.req.method === "HEAD") return c.body(null, 200, headers);
  const body = toBody(addAbortSignal(c.req.raw.signal, await open()), (error) => {
    if (!c.req.raw.signal.aborted) abortDownload(c, services.log, caller.requestId, error);
  });
  return new Response(body, { headers });
}

export async function rawDownload(location: CommitLocation): Promise<Response> {
  const { visit, repo, commit, path } = location;
  return send(location, await fileOf(visit.services, repo, { ref: commit, path }), imageType(path));
}

export async function patchDownload(location: CommitLocation): Promise<Response> {
  return send(location, await patchOf(location.repo, { to: location.commit, binary: true }));
}

export async function archiveDownload(location: CommitLocation): Promise<Response> {
  const format = location.visit.c.req.query("format") ?? "zip";
  if (format !== "zip" && format !== "tar.gz")
    throwRefusal("invalid", "There is no such kind of archive.", "Choose zip or tar.gz.");
  return send(
    location,
    await archiveOf(location.visit.services, location.repo, { ref: location.commit, format, wrap: true }),
  );
}
