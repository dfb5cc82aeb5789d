/** How the pages describe a file that Git LFS keeps. */
import { formatBytes } from "@coursegit/core/text";
import type { FileChange, FileEntry, LargeFile } from "../../content/large-files.ts";

export function realSize({ size, largeFile }: FileEntry): number {
  return largeFile?.size ?? size ?? 0;
}

function describe({ size, missing }: LargeFile): string {
  return `${formatBytes(size)}${missing ? ", content missing" : ""}`;
}

export function sizeLabel({ size, largeFile }: FileEntry): string {
  return largeFile ? `large file, ${describe(largeFile)}` : formatBytes(size ?? 0);
}

/** Null if the file is an ordinary one both before and after. */
export function largeChangeLabel({ oldLargeFile: before, largeFile: after, change }: FileChange): string | null {
  if (before && after && before.oid !== after.oid)
    return `large file, ${formatBytes(before.size)} → ${describe(after)}`;
  if (after) return `${before || change === "added" ? "" : "now a "}large file, ${describe(after)}`;
  return before && `was a large file, ${formatBytes(before.size)}`;
}
