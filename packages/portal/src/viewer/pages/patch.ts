export interface PatchLine {
  kind: "hunk" | "added" | "removed" | "kept";
  before: number | null;
  after: number | null;
  text: string;
}

/** The numbered lines of each file of a unified diff, in git's order. A file with no text to show has none. */
export function splitPatch(lines: string[]): PatchLine[][] {
  const files: PatchLine[][] = [];
  let [header, inHunk, before, after] = ["", false, 0, 0];
  for (const text of lines) {
    if (text.startsWith("diff --git ")) {
      // A file that becomes a link has two parts under one header.
      if (text !== header) files.push([]);
      [header, inHunk] = [text, false];
      continue;
    }
    const hunk = /^@@ -(\d+)\S* \+(\d+)/.exec(text);
    if (hunk) [inHunk, before, after] = [true, Number(hunk[1]), Number(hunk[2])];
    const file = inHunk ? files.at(-1) : undefined;
    if (text[0] === "+") file?.push({ kind: "added", before: null, after: after++, text });
    else if (text[0] === "-") file?.push({ kind: "removed", before: before++, after: null, text });
    else if (text[0] === " ") file?.push({ kind: "kept", before: before++, after: after++, text });
    else file?.push({ kind: "hunk", before: null, after: null, text });
  }
  return files;
}
