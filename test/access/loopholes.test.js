// Ways in which a student could get around a deadline, a withdrawal or a protected path.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { assertHas, calls } from "../api/calls.js";
import { zipOf } from "../content/zips.js";
import { pausePoint, withHooks } from "../support/hooks.js";
import { refused, succeeded, until } from "../support/processes.js";
import { onBothTransports, useStack } from "../support/stack.js";

const stack = await useStack();
const { ok, problem } = calls(stack);
const packet = (text) => (Buffer.byteLength(text) + 4).toString(16).padStart(4, "0") + text;
const publish = async (task, files) =>
  (await ok("POST", `/content/upload?path=${task.path}/_source&publish=true`, zipOf(files))).published;

function overSsh(person, command, env) {
  const client = person.via("ssh");
  const args = [...client.sshOptions, "-o", "SendEnv=GIT_PROTOCOL", stack.ssh, command];
  return spawn("ssh", args, { env: { ...client.env, ...env } });
}

/** Pushes a new commit to main, and leaves the reading of the answer to the caller. */
async function rawPush(via, person, task) {
  const work = await person.via(via).init(task.path);
  const commit = await work.commit();
  const pack = execFileSync("git", ["pack-objects", "--revs", "--stdout", "-q"], { cwd: work.dir, input: commit });
  const update = packet(`${"0".repeat(40)} ${commit} refs/heads/main\0report-status side-band-64k`);
  const body = Buffer.concat([Buffer.from(`${update}0000`), pack]);
  if (via === "ssh") {
    const ssh = overSsh(person, `git-receive-pack ${task.path}`);
    ssh.stdin.end(body);
    return { commit, answer: ssh.stdout };
  }
  const outgoing = request(`${stack.http}/${task.path}.git/git-receive-pack`, {
    method: "POST",
    auth: `${person.login}:${person.token}`,
    headers: { "Content-Type": "application/x-git-receive-pack-request" },
  });
  return { commit, answer: (await once(outgoing.end(body), "response"))[0] };
}

onBothTransports("a client that does not read cannot hold back its approved push", async (via) => {
  const { ann, task } = await stack.classroom();
  // More than all pipes and sockets on the way can hold.
  const talkative = `"$real" || exit; yes ${"x".repeat(999)} | head -n 20000`;
  await withHooks(stack, { "pre-receive": talkative }, async () => {
    const { commit, answer } = await rawPush(via, ann, task);
    try {
      await until("the push to count", async () => (await stack.submission(task, ann.login)).commit === commit);
    } finally {
      answer.resume();
    }
    await once(answer, "end");
  });
});

test("over HTTP, what git says reaches the client while the push goes on", async () => {
  const { ann, task } = await stack.classroom();
  const pause = pausePoint(stack);
  await withHooks(stack, { "pre-receive": `echo waiting; ${pause.script}; exit 1` }, async () => {
    let heard = "";
    const push = rawPush("https", ann, task).then(({ answer }) =>
      once(
        answer.on("data", (text) => {
          heard += text;
        }),
        "end",
      ),
    );
    await until("the hook's words", () => heard.includes("waiting")).finally(pause.release);
    await push;
  });
});

test("a ref whose name is a folder of another, or lies under one, refuses the whole push", async () => {
  const { ann, task } = await stack.classroom();
  const work = await ann.via("ssh").init(task.path);
  await work.commit();
  const push = (...names) => work.push(...names.map((name) => `HEAD:refs/heads/${name}`));
  succeeded(await push("main", "a/b"));
  refused(await push("fine", "main/x/y"), /both main\/x\/y and main/);
  execFileSync("git", ["-C", (await stack.repoOf(task, ann)).dir, "pack-refs", "--all"]);
  refused(await push("a"), /both a and a\/b/);
  refused(await push("c", "c/d"), /both c\/d and c/);
  assert.doesNotMatch(await work.must("ls-remote", "origin"), /fine/);
  succeeded(await work.push(":a/b", "HEAD:refs/heads/a"));
});

test("a ref that is named like a hash does not stand in for that commit", async () => {
  const { ann, task } = await stack.classroom();
  const work = await ann.via("https").init(task.path);
  const early = await work.commit({ answer: "early" });
  const late = await work.commit({ answer: "late" });
  const [short, other] = [early.slice(0, 7), early.slice(0, 8)];
  const names = [`tags/${short}`, `remotes/${other}`, `tags/${early}`, `heads/${early}`, "heads/v1"];
  succeeded(
    await work.push(
      `${early}:refs/heads/main`,
      `${early}:refs/tags/v1`,
      ...names.map((name) => `${late}:refs/${name}`),
    ),
  );
  const accept = (commit) => ["PUT", `${task.api}/submissions/${ann.login}`, { commit, reason: "By mail" }];
  for (const word of [short, "v1"]) await problem(409, /more than one commit/, ...accept(word));
  for (const word of [early, other, "refs/tags/v1"]) assert.equal((await ok(...accept(word))).commit, early);
  const log = await ok("GET", `/content/log?path=${task.path}/${ann.login}&ref=${early}`);
  assert.doesNotMatch(JSON.stringify(log), new RegExp(late));
});

test("a withdrawal names who could fetch on a connection from before the version", async () => {
  const { ann, teacher, task } = await stack.classroom();
  const ssh = overSsh(ann, `git-upload-pack ${task.path}`, { GIT_PROTOCOL: "version=2" });
  await once(ssh.stdout, "data");
  const { commit } = await publish(task, { "key.c": "the answer" });
  await teacher.via("https").clone(`${task.path}/${ann.login}`);
  ssh.stdin.end(`${packet("command=fetch\n")}0001${packet(`want ${commit}\n`)}${packet("done\n")}0000`);
  await once(ssh, "close");
  assertHas(await ok("POST", `${task.api}/withdraw`, { version: 1 }), { fetchedBy: [ann.login] });
});

test("a repository that git cannot look through keeps the version, and holds up no other", async () => {
  const { ann, bob, teacher, task } = await stack.classroom();
  await publish(task, { "key.c": "the answer" });
  const work = await ann.via("https").clone(task.path);
  await work.commit();
  succeeded(await work.push());
  await teacher.via("https").clone(`${task.path}/${bob.login}`);
  const { dir } = await stack.repoOf(task, ann);
  const tree = await work.must("rev-parse", "HEAD^{tree}");
  const file = join(dir, "objects", tree.slice(0, 2), tree.slice(2));
  rmSync(file);
  writeFileSync(file, "damaged");
  assertHas(await ok("POST", `${task.api}/withdraw`, { version: 1 }), { keptIn: [`${task.path}/${ann.login}`] });
  assert.equal(execFileSync("git", ["-C", dir, "cat-file", "blob", "main~:key.c"]).toString(), "the answer");
  assert.equal(succeeded(await bob.via("https").lsRemote(task.path)).stdout, "");
});

test("a new default branch does not let protected files go back to an earlier version", async () => {
  const { ann, task } = await stack.classroom({ protectedPaths: "tests/" });
  const work = await ann.via("https").init(task.path);
  await work.commit();
  succeeded(await work.push("HEAD:refs/heads/master"));
  const first = await publish(task, { "tests/t": "weak", README: "" });
  await publish(task, { "tests/t": "strict", README: "" });
  await work.must("pull", "--no-rebase", "--no-edit", "--allow-unrelated-histories", "origin", "starter");
  succeeded(await work.push("HEAD:refs/heads/master"));
  await work.must("checkout", "--orphan", "fresh");
  await work.commit({ more: "work" });
  succeeded(await work.push("HEAD:refs/heads/main"));
  await work.must("merge", "--no-edit", "--allow-unrelated-histories", "-X", "theirs", first.commit);
  refused(await work.push("HEAD:refs/heads/main"), /tests\/t/);
});
