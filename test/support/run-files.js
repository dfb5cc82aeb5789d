// Runs the test files that are named, several at once, with this process's flags. `node --test` would sort them by name.
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { run } from "node:test";
import { spec } from "node:test/reporters";
import { parseArgs } from "node:util";

/** These start first, so that none is left to run alone at the end while the other cores are idle. */
const LONG_FILES = [
  "test/term/short.test.js",
  "test/web/pages.test.js",
  "test/limits/capped.test.js",
  "test/operator/install.test.js",
  "test/pushes/protected-paths.test.js",
  "test/clients/matrix.test.js",
  "test/access/access-matrix.test.js",
  "test/operator/local-stack.test.js",
  "test/starter/withdrawing.test.js",
  "test/pushes/push-races.test.js",
  "test/access/names.test.js",
  "test/operator/remedies.test.js",
  "test/operator/git-url.test.js",
];

/** The packages' own tests are the shortest, so they come last. */
const turnOf = (file) => (LONG_FILES.includes(file) ? 0 : file.startsWith("test/") ? 1 : 2);
const { values, positionals } = parseArgs({
  options: { "test-name-pattern": { type: "string", multiple: true } },
  allowPositionals: true,
});
const files = positionals.toSorted((a, b) => turnOf(a) - turnOf(b) || LONG_FILES.indexOf(a) - LONG_FILES.indexOf(b));

run({
  files: files.map((file) => resolve(file)),
  concurrency: Math.min(availableParallelism() + 2, 8),
  timeout: 600_000,
  testNamePatterns: values["test-name-pattern"],
})
  .on("test:fail", () => (process.exitCode = 1))
  .compose(new spec())
  .pipe(process.stdout);
