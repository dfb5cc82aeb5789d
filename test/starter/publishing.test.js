// What goes out as starter code is shown first.
import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertHas, calls } from "../api/calls.js";
import { laptop } from "../cli/laptop.js";
import { zipOf } from "../content/zips.js";
import { useStack } from "../support/stack.js";

const stack = await useStack();
const { ok, problem, snapshot } = calls(stack);
const { ann, teacher, course } = await stack.classroom();
const staff = laptop(stack, teacher.token);
const LAST_TERM = { "main.c": "TODO", "solutions/main.c": "done", "hw.py": "### BEGIN SOLUTION", "a.hidden": "" };
const versionsOf = async (task) => (await ok("GET", `${task.api}/versions`)).items.length;

test("a dry run lists the branch and the files, warns of solutions, and changes nothing", async () => {
  const task = await course.task({ staffOnlyPaths: "*.hidden" });
  const sourceCommit = await teacher.via("https").push(task.path, LAST_TERM);
  const before = await snapshot();
  const dry = await stack.publish(task, { dryRun: true });
  assertHas(dry, { version: 1, commit: null, changed: true, dryRun: true, branch: "main", sourceCommit });
  assertHas(dry, { paths: ["hw.py", "main.c", "solutions/main.c"], withheld: ["a.hidden"] });
  assert.deepEqual(dry.likelySolutions, ["hw.py", "solutions/main.c"]);
  assert.deepEqual(await ok("POST", `${task.api}/publish?dryRun=true`), dry);
  const upload = `/content/upload?path=${task.path}/_source&publish=true&merge=true`;
  const zipped = await ok("POST", `${upload}&dryRun=true`, zipOf({ "b.c": "" }));
  assert.deepEqual(zipped.published.paths, ["b.c", ...dry.paths]);
  await problem(409, /not those that were listed/, "POST", `${upload}&tree=${dry.tree}`, zipOf({ "b.c": "" }));
  await problem(409, /not those that were listed/, "POST", `${task.api}/publish`, { tree: zipped.published.tree });
  assert.equal(await snapshot(), before);
  assert.equal(existsSync(`${stack.repoRoot}/.starters/${task.id}.git`), false);

  const real = await stack.publish(task, { tree: dry.tree });
  assert.deepEqual(real, { ...dry, commit: await ann.via("https").head(task.path), dryRun: false });
  assert.match(real.warnings[0], /looks like a solution: hw.py, solutions\/main.c/);
});

test("main is published, and not a draft that came first, unless staff have chosen that branch", async () => {
  const task = await course.task();
  const source = await teacher.via("https").init(task.path);
  await source.commit({ "draft.c": "" });
  await source.must("push", "origin", "HEAD:master");
  assertHas(await stack.publish(task, { dryRun: true }), { branch: "master" });
  await source.must("rm", "draft.c");
  await source.commit({ "main.c": "" });
  await source.must("push", "origin", "HEAD:main");
  // As a source stands that was pushed to before main took over by itself.
  const [{ id }] = await stack.sql("SELECT id FROM repos WHERE task_id = ?", [task.id]);
  writeFileSync(`${stack.repoRoot}/${id}.git/HEAD`, "ref: refs/heads/master\n");
  const published = await stack.publish(task);
  assertHas(published, { branch: "main", paths: ["main.c"] });
  assert.match(published.warnings[0], /not master/);
  await stack.sql("UPDATE repos SET branch_chosen = 'refs/heads/master' WHERE id = ?", [id]);
  assertHas(await stack.publish(task), { branch: "master", paths: ["draft.c"], warnings: [] });
});

test("at a terminal, every command that publishes lists the files and asks about a solution", async () => {
  const task = await course.task();
  await teacher.via("https").push(task.path, LAST_TERM);
  await stack.publish(task);
  await ok("POST", `/content/upload?path=${task.path}/_source&publish=true`, zipOf({ "main.c": "" }));
  await teacher.via("https").push(task.path, LAST_TERM);
  writeFileSync(join(staff.home, "a.zip"), zipOf(LAST_TERM));
  const before = await snapshot();
  for (const line of [
    `publish ${task.path}`,
    `publish ${task.path} --zip a.zip`,
    `repos upload ${task.path} a.zip --publish`,
    `versions rollback ${task.path} 1`,
  ]) {
    const { status, screen } = await staff.atTerminal(`coursegit ${line}`, [["[y/N]", "n"]]);
    assert.match(screen, /4 files from .*\n {2}solutions\/main\.c\r\n.*looks like a solution.*Nothing was changed/s);
    assert.equal(status, 1);
  }
  assert.equal(await snapshot(), before);

  // The source moves on while the question waits.
  const asking = await staff.atTerminal(`coursegit publish ${task.path}`, [
    [
      "[y/N]",
      () =>
        teacher
          .via("https")
          .push(task.path, { "unseen.c": "" })
          .then(() => "y"),
    ],
  ]);
  assert.equal(asking.status, 0, asking.screen);
  const work = await ann.via("https").clone(task.path);
  assert.deepEqual((await work.must("ls-files")).split("\n"), Object.keys(LAST_TERM).sort());
});

test("a script gets the list and a warning, keeps working, and can follow the advice", async () => {
  const task = await course.task();
  await teacher.via("https").push(task.path, LAST_TERM);
  assert.match((await staff.must(`publish ${task.path} --dry-run`)).stdout, /from the branch main:.* {2}hw\.py/s);
  assert.equal(await versionsOf(task), 0);
  const { stdout, stderr } = await staff.must(`publish ${task.path}`);
  assert.match(stdout, /^ {2}solutions\/main\.c$/m);
  await ann.via("https").clone(task.path);
  const [, advice] = /looks like a solution.*run: coursegit (.*)\n/s.exec(stderr);
  assert.match((await staff.must(`${advice} --yes`)).stdout, new RegExp(`May have been read by:\n  ${ann.login}\n`));
});
