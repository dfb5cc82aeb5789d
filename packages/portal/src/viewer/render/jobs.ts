/** What the portal asks of the rendering worker. */

/**
 * For rewriting Markdown's relative links. An encoded path is appended to `view` for a link, and to `raw` for an image.
 * `folder` is the file's own, encoded.
 */
export interface LinkBase {
  view: string;
  raw: string;
  folder: string;
}

export type RenderJob =
  { kind: "markdown"; text: string; base: LinkBase } | { kind: "code"; text: string; name: string };

export const RENDERING = { seconds: 3, heapMegabytes: 128, maxHtmlLength: 2_000_000, idleSeconds: 60 };
