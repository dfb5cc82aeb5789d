/**
 * Renders Markdown that nobody has vetted. Raw HTML stays text, and a link leads only to the web, to mail or into the
 * repository.
 */
import MarkdownIt, { type Token } from "markdown-it";
import { visibleLines } from "../../frame/pages/visible.ts";
import { highlight } from "./highlight.ts";
import type { LinkBase } from "./jobs.ts";

/** A made-up origin to resolve links against. A link that keeps it points into the repository. */
const REPOSITORY = "https://repository.invalid";
/** The prefix of each heading's ID, so that a heading cannot take the ID of one of the page's own elements. */
const ANCHOR = "md-";

const markdown = new MarkdownIt({
  html: false,
  linkify: true,
  highlight: (code, label) => highlight(code, label) ?? "",
});
// Otherwise main.py and README.md would be links to hosts in Paraguay and Moldova.
markdown.linkify.set({ fuzzyLink: false });
markdown.validateLink = (link) => /^(https?|mailto):$/.test(URL.parse(link, REPOSITORY)?.protocol ?? "");

export function renderMarkdown(text: string, base: LinkBase): string {
  const tokens = markdown.parse(text, {});
  const taken = new Map<string, number>();
  for (const [index, token] of tokens.entries()) {
    if (token.type === "heading_open") token.attrSet("id", anchorOf(tokens[index + 1], taken));
    if (token.type === "fence" || token.type === "code_block") token.content = visibleLines(token.content);
    // A column's alignment comes as an inline style, which the content security policy forbids.
    const style = token.attrGet("style");
    if (style) token.attrs = [["class", String(style).replace("text-align:", "align-")]];
    for (const child of token.children ?? []) {
      if (child.type === "code_inline") child.content = visibleLines(child.content);
      if (child.type === "link_open" || child.type === "image") resolve(child, base);
    }
  }
  return markdown.renderer.render(tokens, markdown.options, {});
}

function anchorOf(heading: Token | undefined, taken: Map<string, number>): string {
  const words = heading?.children?.map(({ content }) => content).join("") ?? "";
  const slug = words
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, "")
    .replaceAll(" ", "-");
  const count = taken.get(slug) ?? 0;
  taken.set(slug, count + 1);
  return ANCHOR + slug + (count > 0 ? `-${count}` : "");
}

function resolve(token: Token, base: LinkBase): void {
  const written = String(token.attrGet(token.type === "image" ? "src" : "href") ?? "");
  const url = new URL(written, `${REPOSITORY}/${base.folder && `${base.folder}/`}`);
  const inside = url.origin === REPOSITORY;
  const path = url.pathname.slice(1).replace(/[&+]/g, encodeURIComponent);

  if (token.type === "image") {
    if (inside)
      token.attrs = [
        ["src", base.raw + path],
        ["alt", ""],
        ["loading", "lazy"],
      ];
    // An image from another host is shown as text. Fetching it would tell that host who reads the page, and when.
    else Object.assign(token, { type: "text", content: `[image: ${token.content || url.host}]` });
  } else if (inside) {
    const anchor = /^(#L\d+)?$/.test(url.hash) ? url.hash : `#${ANCHOR}${url.hash.slice(1).toLowerCase()}`;
    token.attrSet("href", (written.startsWith("#") ? "" : base.view + path) + anchor);
  } else {
    token.attrSet("href", url.href);
    token.attrSet("rel", "nofollow noreferrer ugc");
  }
}
