import assert from "node:assert/strict";
import { test } from "node:test";
import { HOSTILE } from "../../../../../test/web/samples.js";
import { balanceLines, highlight } from "./highlight.ts";
import { renderMarkdown } from "./markdown.ts";

const render = (text) => renderMarkdown(text, { view: "/r?path=", raw: "/r?view=raw&path=", folder: "docs" });
const targets = (text) =>
  [...render(text).matchAll(/(?:href|src)="(.*?)"/g)].map(([, url]) => url.replaceAll("&amp;", "&"));

test("relative links and images stay in the repository, and cannot add to the query", () => {
  for (const [written, target] of [
    ["[a](b.md)", "/r?path=docs/b.md"],
    ["[a](../src/a.c#L3)", "/r?path=src/a.c#L3"],
    ["[a](/top.md#Some-Heading)", "/r?path=top.md#md-some-heading"],
    ["[a](../../../../-/sign-out)", "/r?path=-/sign-out"],
    ["[a](x&view=archive?ref=y)", "/r?path=docs/x%26view=archive"],
    ["[a](#usage)", "#md-usage"],
    ["![a](<my plot.png>)", "/r?view=raw&path=docs/my%20plot.png"],
    ["[a](mailto:ann@uni.example)", "mailto:ann@uni.example"],
    ["Run main.py, see https://uni.example/x", "https://uni.example/x"],
  ]) {
    assert.deepEqual(targets(written), [target]);
  }
});

test("hostile Markdown gives no script, no handler, no other scheme and no remote image", () => {
  const text = HOSTILE["README.md"];
  assert.deepEqual(targets(text), ["/r?path=docs/x", "/r?view=raw&path=docs/drawing.svg"]);
  const tags = render(text)
    .replace(/"[^"]*"/g, "")
    .match(/<[^>]*>/g)
    .join("");
  assert.doesNotMatch(tags, /script|onerror|style/);
});

test("headings get anchors of their own, tables need no inline style, and code shows what it hides", () => {
  assert.match(render("# Content\n# Content"), /id="md-content".*id="md-content-1"/s);
  assert.match(render("| a |\n|--:|\n| 1 |"), /<td class="align-right">/);
  assert.match(render("`a\u202eb`\n```c\nint \u202e;\n```"), /a⟨U\+202E⟩b.*hljs-type">int<\/span> ⟨U\+/s);
});

test("the highlighting of a long comment is closed on each line, and an unknown language is left alone", () => {
  const comment = (text) => `<span class="hljs-comment">${text}</span>`;
  assert.equal(balanceLines(highlight("/* a\nb */", "x.C")), `${comment("/* a")}\n${comment("b */")}`);
  for (const name of ["x.unknown", "constructor", "x.__proto__", ""]) assert.equal(highlight("a", name), null);
});
