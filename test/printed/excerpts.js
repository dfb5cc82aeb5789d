// Takes commands and URLs out of pages, messages and the manual, as a reader copies them.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { unescaped } from "../web/visitor.js";

/** The text of each `<pre>` and `<code>` of a page that starts as `pattern` says. There must be one. */
export function copiedFrom(page, pattern) {
  const texts = [...page.html.matchAll(/<(pre|code)\b[^>]*>(.*?)<\/\1>/gs)].map(([, , html]) => unescaped(html));
  const found = texts.filter((text) => pattern.test(text));
  assert.notDeepEqual(found, [], `no ${pattern} in: ${page.text}`);
  return found;
}

/** From `start` to the end of its line, with any full stop that a reader would copy too. */
export function restOfLine(text, start) {
  assert.ok(text.includes(start), `no "${start}" in: ${text}`);
  return text.slice(text.indexOf(start)).split("\n")[0].trim();
}

export const readManual = (page) => readFileSync(new URL(`../../${page}`, import.meta.url), "utf8");

/** A page's fenced blocks, each with the heading above it. */
export function blocksOf(page) {
  const blocks = [];
  let heading;
  for (const [, title, language, code] of readManual(page).matchAll(
    /^#+ ([^\n]+)|^ *```(\w*)[^\n]*\n(.*?)^ *```$/gms,
  )) {
    if (title) heading = title;
    else blocks.push({ heading, language, code });
  }
  return blocks;
}

/** The blocks under one heading of the manual, with this stack's address in place of the invented one. */
export function examples(stack, page, heading) {
  const blocks = blocksOf(page).filter((block) => block.heading === heading);
  assert.notDeepEqual(blocks, [], `${page} has no example under ${heading}`);
  const address = stack.https.replace("https://", "");
  return blocks.map(({ code }) => code.replaceAll("git.uni.example", address).replaceAll("git@host", stack.ssh));
}
