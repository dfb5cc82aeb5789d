import hljs from "highlight.js";

/**
 * Highlights code in the language that `name` implies: a file's name, or a fenced block's label. Null for an unknown
 * language, because guessing is slow and often wrong.
 */
export function highlight(text: string, name: string): string | null {
  const language = name === "CMakeLists.txt" ? "cmake" : /[a-z0-9+#-]*$/.exec(name.slice(-30).toLowerCase())?.[0];
  if (!language || !hljs.getLanguage(language)) return null;
  return hljs.highlight(text, { language, ignoreIllegals: true }).value;
}

/** Closes each span at the end of a line and opens it again on the next, so that every line stands alone. */
export function balanceLines(html: string): string {
  const open: string[] = [];
  return html.replace(/<span[^>]*>|<\/span>|\n/g, (piece) => {
    if (piece === "\n") return `${"</span>".repeat(open.length)}\n${open.join("")}`;
    if (piece === "</span>") open.pop();
    else open.push(piece);
    return piece;
  });
}
