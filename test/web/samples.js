// Files for the viewer's tests. The hostile ones only set the page's title, which shows whether they ran.

export const PNG = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==",
  "base64",
);

const RUN = "document.title='ran'";
export const MARKUP = `"><img src=x onerror="${RUN}">`;

export const HOSTILE = {
  "README.md": [
    `<script>${RUN}</script>${MARKUP}`,
    `[script](javascript:${RUN}) [cased](JaVaScRiPt:${RUN}) [entity](&#106;avascript:${RUN}) <javascript:${RUN}>`,
    `[data](data:text/html,x) ![data](data:image/svg+xml,x) [title](x '${MARKUP.replaceAll("'", "")}')`,
    "![drawing](drawing.svg) ![tracker](https://images.invalid/pixel.png) ![tracker](//images.invalid/pixel.png)",
    `\`\`\`${MARKUP}\n${MARKUP}\n\`\`\``,
  ].join("\n\n"),
  "drawing.svg": `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9" onload="${RUN}"><script>${RUN}</script></svg>`,
  "page.html": `<!doctype html><script>${RUN}</script>`,
  [`${MARKUP}.js`]: `// </td>${MARKUP}\n`,
};

/** The highlighter's patterns backtrack on this for far longer than they may. */
export const SLOW_TO_HIGHLIGHT = `int a;\n${`${"a".repeat(9000)}\n`.repeat(33)}`;
