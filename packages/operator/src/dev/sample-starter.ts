/** The files that the sample course's tasks give out, by task. */

const HANDING_IN = "Commit your work and run `git push`. The server answers with a receipt.";

export const STARTER_CODE: Record<string, Record<string, string>> = {
  task1: {
    "README.md": `# Draw a line

Finish \`line\` in [line.js](line.js), so that \`node line.js\` draws a line from corner to corner.

${HANDING_IN}
`,
    "line.js": `/** The points of a line from (x0, y0) to (x1, y1). So far it has only its two ends. */
function line(x0, y0, x1, y1) {
  return [[x0, y0], [x1, y1]];
}

const canvas = Array.from({ length: 8 }, () => Array(24).fill("."));
for (const [x, y] of line(0, 0, 23, 7)) canvas[y][x] = "#";
console.log(canvas.map((row) => row.join("")).join("\\n"));
`,
  },
  project: {
    "README.md": `# Ray tracer

With your team, write a program that renders a lit sphere. You all share this repository.

${HANDING_IN}
`,
  },
};
