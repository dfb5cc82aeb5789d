/** A repository's bytes as they are, in such a way that no browser runs them. */
import { addAbortSignal, type Readable } from "node:stream";
import { ReadableStream } from "node:stream/web";
import { fullName } from "@coursegit/core/places";
import { fail } from "@coursegit/core/refusal";
import { shortCommit } from "@coursegit/core/text";
import { streamArchive } from "@coursegit/repos/content/archive";
import { streamPatch } from "@coursegit/repos/content/diff";
import { readCommit } from "@coursegit/repos/content/log";
import { encodePath } from "@coursegit/repos/content/paths";
import { type Entry, streamBlob } from "@coursegit/repos/content/tree";
import { visible } from "../frame/visible.ts";
import { baseName, imageType } from "./names.ts";
import type { AtCommit } from "./place.ts";

const ARCHIVE_TYPES = { zip: "application/zip", "tar.gz": "application/gzip" };
/** Should a browser show one all the same, it has no script and no origin. An SVG picture needs its own styles. */
const POLICY = "sandbox; default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";

interface Download {
  name: string;
  type: string;
  size?: number | null;
  open(): Promise<Readable>;
}

/** Always an attachment, which an `img` element still shows. */
async function send({ visit: { c } }: AtCommit, { name, type, size, open }: Download): Promise<Response> {
  const headers = {
    "content-type": type,
    "content-disposition": `attachment; filename*=UTF-8''${encodePath(Buffer.from(visible(name, 150)))}`,
    "content-security-policy": POLICY,
    ...(typeof size === "number" && { "content-length": String(size) }),
  };
  // In both cases nobody would read the stream, and git would keep one of the few places for downloads.
  if (c.req.method === "HEAD") return c.body(null, 200, headers);
  const stream = addAbortSignal(c.req.raw.signal, await open());
  return new Response(ReadableStream.from(stream) as BodyInit, { headers });
}

export function rawDownload(place: AtCommit, entry: Entry): Promise<Response> {
  const type = imageType(entry.path) ?? "application/octet-stream";
  return send(place, {
    name: baseName(entry.path),
    type,
    size: entry.size,
    open: () => streamBlob(place.repo.dir, entry),
  });
}

const stemOf = ({ repo, commit }: AtCommit): string =>
  `${fullName(repo.facts).replace(/[^\w.+]+/g, "-")}-${shortCommit(commit)}`;

export async function patchDownload(place: AtCommit): Promise<Response> {
  const { repo, commit } = place;
  const [parent = null] = (await readCommit(repo.dir, commit)).parents;
  const open = () => streamPatch(repo.dir, parent, commit, { binary: true });
  return send(place, { name: `${stemOf(place)}.patch`, type: "text/plain; charset=utf-8", open });
}

export function archiveDownload(place: AtCommit): Promise<Response> {
  const format = place.visit.c.req.query("format") ?? "zip";
  if (format !== "zip" && format !== "tar.gz")
    fail("invalid", "There is no such kind of archive.", "Choose zip or tar.gz.");
  const open = () => streamArchive(place.repo.dir, place.commit, format, stemOf(place));
  return send(place, { name: `${stemOf(place)}.${format}`, type: ARCHIVE_TYPES[format], open });
}
