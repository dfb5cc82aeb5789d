/** The stylesheet and the icon, which the portal serves from memory. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { hashToken } from "@coursegit/core/secrets";

interface Asset {
  /** Holds a hash of the content, so a browser may cache the file for good. */
  path: string;
  body: string;
  headers: Record<string, string>;
}

export type Assets = Record<"stylesheet" | "icon", Asset>;

/** Without an icon of ours, a browser asks for /favicon.ico, which would be looked up as a repository. */
const ICON =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16" fill="none" stroke="#3b7de0" stroke-width="2"><circle cx="8" cy="8" r="3.5"/><path d="M0 8h4M12 8h4"/></svg>';

function asset(extension: string, type: string, body: string): Asset {
  const headers = { "content-type": `${type}; charset=utf-8`, "cache-control": "public, max-age=31536000, immutable" };
  return { path: `/-/${hashToken(body).slice(0, 12)}.${extension}`, body, headers };
}

export function loadAssets(built: string): Assets {
  return {
    stylesheet: asset("css", "text/css", readFileSync(join(built, "pages.css"), "utf8")),
    icon: asset("svg", "image/svg+xml", ICON),
  };
}
