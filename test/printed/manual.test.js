// Keeps untested examples, unknown commands and dead links out of the manual and the product's messages.
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { DIST, ROOT } from "@coursegit/gate/process/installation";
import { fieldsOf } from "@coursegit/staff/command";
import { COMMANDS } from "@coursegit/staff/commands";
import { run, succeeded } from "../support/processes.js";
import { blocksOf, readManual } from "./excerpts.js";

const filesIn = (folder, ending) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((file) => ending.test(file) && !file.includes("node_modules"))
    .map((file) => `${folder}/${file}`);
const PAGES = ["README.md", ...filesIn("docs", /\.md$/)];

/** Examples that a test reads in a way of its own. A page's name alone means that the test runs all of that page's. */
const RUN_ELSEWHERE = {
  "README.md: coursegit": "test/operator/local-stack.test.js",
  "docs/backends/README.md": "test/api/manual.test.js",
  "docs/backends/api.md": "test/api/manual.test.js",
  "docs/developers/testing.md: The local stack": "test/mysql/start.test.js",
  "docs/backends/schema.md": "test/api/manual.test.js",
  "docs/operators/install.md": "test/operator/install.test.js",
  "docs/operators/operating.md: Upgrading": "test/operator/install.test.js",
  "docs/backends/content.md: Reading and uploading content": "test/content/upload.test.js",
  "docs/operators/triggers.md: Vetoes": "test/pushes/triggers.test.js",
  "docs/backends/webhooks.md: Routes": "test/webhooks/webhooks.test.js",
};
/** These commands start runs of many minutes. */
const TOO_LONG = ["The benchmark", "The fault run", "A simulated term", "Fuzzing"].map(
  (heading) => `docs/developers/testing.md: ${heading}`,
);

test("each block of commands in the manual is run by a test", () => {
  const tests = filesIn("test", /\.js$/).map(readManual).join("\n");
  const untested = PAGES.flatMap((page) =>
    blocksOf(page)
      .filter(({ language, code }) => /^(sh|bash|shell|console|sql)$/.test(language) || code.startsWith("$ "))
      .filter(({ heading }) => !tests.includes(`examples(stack, "${page}", "${heading}")`))
      .map(({ heading }) => `${page}: ${heading}`)
      .filter((name) => !RUN_ELSEWHERE[page] && !RUN_ELSEWHERE[name] && !TOO_LONG.includes(name)),
  );
  assert.deepEqual(untested, [], "run these in test/printed/guides.test.js");
  for (const file of Object.values(RUN_ELSEWHERE)) assert.ok(existsSync(join(ROOT, file)), file);
});

test("each coursegit command that the manual or a message names exists, with the options that it is given", async () => {
  const help = async (...words) =>
    succeeded(await run(process.execPath, [join(DIST, "coursegit.js"), ...words, "--help"])).stdout;
  const firstWords = (await help()).match(/(?<=^ +coursegit )\w+/gm);
  const optionsOf = new Map();
  for (const command of COMMANDS)
    optionsOf.set(command.usage.replace(/ [<[].*/, ""), [...fieldsOf(command).map(([name]) => name), "json", "yes"]);
  for (const word of firstWords.filter((first) => !COMMANDS.some(({ usage }) => usage.split(" ")[0] === first)))
    optionsOf.set(word, (await help(word)).match(/(?<=--)[a-z-]+/g));

  const wrong = [];
  let checked = 0;
  for (const file of [...PAGES, ...filesIn("packages", /\.tsx?$/)]) {
    const mentions = readManual(file).matchAll(/(`?)(?<![\w/-])coursegit ([a-z]+)\b( [a-z]+)?([^`\n,;()|&#]*)/g);
    for (const [mention, quoted, first, second = "", rest] of mentions) {
      // Outside the manual's backticks, "coursegit" and an unknown word is a sentence.
      if (!firstWords.includes(first) && !(quoted && file.endsWith(".md"))) continue;
      const options = optionsOf.get(first + second) ?? optionsOf.get(first);
      const given = rest.split(". ")[0].match(/(?<= --)[a-z-]+/g) ?? [];
      if (!options || !given.every((name) => name === "help" || options.includes(name.replace(/^no-/, ""))))
        wrong.push(`${file}: ${mention}`);
      checked++;
    }
  }
  assert.deepEqual(wrong, []);
  assert.ok(checked > 50, `only ${checked} commands were found`);
});

test("each link within the manual leads to a page and a heading that exist", () => {
  const anchorsOf = (page) =>
    [...readManual(page).matchAll(/^#+ (.+)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const dead = PAGES.flatMap((page) =>
    [...readManual(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)]
      .filter(([, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  assert.deepEqual(dead, []);
});

test("each file that the architecture page names exists", () => {
  const paths = readManual("docs/developers/architecture.md").match(/(?<=`)[\w-]+\/[\w/.-]+\.(ts|js|sh)(?=`)/g);
  const missing = paths.filter((path) => !["", "packages"].some((top) => existsSync(join(ROOT, top, path))));
  assert.deepEqual(missing, []);
  assert.ok(paths.length > 20);
});
