/** What the viewer makes of a file's name: how to show it, and what kind of file it is. */
import { isUtf8 } from "node:buffer";
import { splitPath } from "@coursegit/repos/content/paths";
import { visible } from "../../frame/pages/visible.ts";

const MAX_SHOWN = 255;

/** A path as text. If it is not UTF-8, bytes above ASCII are shown like `\xE9`, so that two paths never look alike. */
export function nameOf(path: Buffer): string {
  if (isUtf8(path)) return visible(path.toString(), MAX_SHOWN);
  const text = path.toString("latin1", 0, MAX_SHOWN);
  return visible(text.replace(/[\x80-\xff]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16).toUpperCase()}`));
}

export const baseName = (path: Buffer): string => splitPath(path).name.toString();

export const isMarkdown = (path: Buffer): boolean => /\.(md|markdown)$/i.test(baseName(path));

const IMAGE_TYPES = new Map(
  Object.entries({
    png: "png",
    jpg: "jpeg",
    jpeg: "jpeg",
    gif: "gif",
    webp: "webp",
    avif: "avif",
    bmp: "bmp",
    svg: "svg+xml",
  }),
);

export function imageType(path: Buffer): string | null {
  const type = IMAGE_TYPES.get(/\.(\w+)$/.exec(baseName(path))?.[1]?.toLowerCase() ?? "");
  return type ? `image/${type}` : null;
}
