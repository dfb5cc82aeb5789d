import type { Readable } from "node:stream";
import { download } from "./output.ts";

export const ARCHIVE_FORMATS = ["zip", "tar", "tar.gz", "tar.bz2"] as const;
export type ArchiveFormat = (typeof ARCHIVE_FORMATS)[number];

/** Every file exactly as committed, inside `folder` if one is given. */
export function streamArchive(dir: string, commit: string, format: ArchiveFormat, folder = ""): Promise<Readable> {
  const prefix = folder === "" ? [] : [`--prefix=${folder}/`];
  // A bare repository has no work tree, so no .gitattributes can leave a file out or rewrite it.
  return download(dir, ["archive", "--worktree-attributes", `--format=${format}`, ...prefix, commit]);
}
