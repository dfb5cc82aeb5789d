/** What the service asks of the rendering worker. */

/** Addresses that an encoded path is appended to, and the encoded folder that relative links start from. */
export interface LinkBase {
  view: string;
  raw: string;
  folder: string;
}

export type RenderJob =
  { kind: "markdown"; text: string; base: LinkBase } | { kind: "code"; text: string; name: string };

export const RENDERING = { seconds: 3, heapMegabytes: 128, maxHtmlLength: 2_000_000, idleSeconds: 60 };
