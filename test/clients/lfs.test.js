import assert from "node:assert/strict";
import { test } from "node:test";
import { refused, run, succeeded } from "../support/processes.js";
import { onBothTransports, useStack } from "../support/stack.js";

const stack = await useStack();

onBothTransports("git-lfs shows the reason, and the remedy works as it is printed", async (via) => {
  const { ann, teacher, task } = await stack.classroom();
  await teacher.via("https").push(task.path, { "main.c": "int main;" });
  await stack.publish(task);
  const git = ann.via(via);
  const work = await git.clone(task.path);
  await work.must("lfs", "install", "--local");
  await work.must("lfs", "track", "*.png");
  await work.commit({ "images/logo.png": "the picture" });

  const { stderr } = refused(await work.push(), /does not offer Git LFS.*\n.*Then push again/);
  succeeded(await run("sh", ["-c", /run: (.*)/.exec(stderr)[1]], { cwd: work.dir, env: git.env }));
  // A file that is added afterwards must not go back to LFS.
  await work.commit({ "second.png": "another" });
  succeeded(await work.push());

  const copy = await ann.via("https").clone(task.path);
  assert.equal(await copy.must("show", "HEAD:images/logo.png"), "the picture");
  assert.equal(await copy.must("show", "HEAD:second.png"), "another");
});

test("a history that another server already has is converted as the manual says", async () => {
  const { ann, task } = await stack.classroom();
  const git = ann.via("https");
  const work = await git.init(task.path);
  await work.must("lfs", "install", "--local");
  await work.must("lfs", "track", "*.png");
  await work.commit({ "logo.png": "the picture" });
  await work.must("init", "--bare", `${stack.scratch}/elsewhere.git`);
  await work.must("remote", "add", "elsewhere", `file://${stack.scratch}/elsewhere.git`);
  await work.must("push", "--set-upstream", "elsewhere", "main");

  const command = /run: (.*)/.exec(refused(await work.push(), /does not offer Git LFS/).stderr)[1];
  succeeded(await run("sh", ["-c", `git lfs fetch --all && ${command} --everything`], { cwd: work.dir, env: git.env }));
  succeeded(await work.push());
  assert.equal(await (await git.clone(task.path)).must("show", "HEAD:logo.png"), "the picture");
});
