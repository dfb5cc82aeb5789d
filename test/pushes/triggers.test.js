import assert from "node:assert/strict";
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { NO_COMMIT } from "@coursegit/core/refs";
import { TRIGGERS } from "@coursegit/core/triggers";
import { refused, succeeded, until } from "../support/processes.js";
import { openStack, useStack } from "../support/stack.js";

/** Each trigger runs `first` and `second`. They run the script that a test has left for its repository, if any. */
function withTriggers(triggerTimeoutSeconds) {
  return (scratch) => {
    const programs = ["first", "second"].map((name) => {
      const script = `#!/bin/sh\nout="${scratch}/$2.$1.${name}"\n[ ! -f "$out.sh" ] || . "$out.sh"\n`;
      writeFileSync(join(scratch, name), script, { mode: 0o755 });
      return join(scratch, name);
    });
    return { triggers: Object.fromEntries(TRIGGERS.map((trigger) => [trigger, programs])), triggerTimeoutSeconds };
  };
}

async function scene(stack, transport) {
  const ann = await stack.user("ann");
  const repo = await stack.repo({ writers: [ann] });
  const client = ann.via(transport);
  const work = await client.init(repo.path);
  const commit = await work.commit({ "answer.txt": "42" });
  /** In `script`, `$out` is a file for it to write. */
  function hang(trigger, script, program = "first") {
    const out = join(stack.scratch, `${repo.id}.${trigger}.${program}`);
    writeFileSync(`${out}.sh`, script);
    const read = () => (existsSync(out) ? readFileSync(out, "utf8") : "");
    return { read, written: () => until(trigger, read), release: () => writeFileSync(`${out}.go`, "") };
  }
  const recorded = async () => (await stack.sql("SELECT id FROM pushes WHERE repo_id = ?", [repo.id])).length;
  return { ann, repo, client, work, commit, hang, recorded };
}

const stack = await useStack(withTriggers(60));
const REPORT = `said=$(echo "$*"; pwd; env | grep -v ^PWD= | sort; cat); echo "$said" >>"$out"`;
const WAIT = `until [ -f "$out.go" ]; do sleep 0.2; done`;

const STORIES = {
  async "each trigger gets its documented arguments, environment and input"(transport) {
    const { ann, repo, work, commit, hang } = await scene(stack, transport);
    const seen = Object.fromEntries(TRIGGERS.map((trigger) => [trigger, hang(trigger, REPORT)]));
    const peek = hang("before-refs", `read old new ref; git show "$new:answer.txt" >"$out"`, "second");
    succeeded(await work.push());
    assert.equal(await peek.written(), "42");

    const [{ id }] = await stack.sql("SELECT request_id AS id FROM pushes WHERE repo_id = ?", [repo.id]);
    const update = `${NO_COMMIT} ${commit} refs/heads/main\n`;
    const path = "PATH=/usr/local/bin:/usr/bin:/bin";
    const report = (trigger, { more = "", env = "", input = "" } = {}) =>
      `${trigger} ${repo.id} ${repo.path} ${ann.login}${more}\n/\nCG_REQUEST_ID=${id}\n${env}GIT_DIR=${repo.dir}\n${path}\n${input}`;
    const anyRequest = (text) => text.replace(/(?<=CG_REQUEST_ID=)[0-9a-f]{32}/g, id);
    assert.equal(anyRequest(await seen["after-create"].written()), report("after-create"));
    const requests = transport === "https" ? 2 : 1;
    assert.equal(anyRequest(seen["before-git"].read()), report("before-git", { more: " write" }).repeat(requests));
    const env = /^GIT_ALTERNATE_OBJECT_DIRECTORIES=.*incoming.*\n/m.exec(seen["before-refs"].read())?.[0];
    assert.equal(seen["before-refs"].read(), report("before-refs", { env, input: update }));
    assert.equal(await seen["after-push"].written(), report("after-push", { input: update }));
  },

  async "a veto reaches the git user, stops later executables, and saves nothing"(transport) {
    const { repo, client, work, hang, recorded } = await scene(stack, transport);
    hang("before-git", `printf 'Zkouška:\\nno \\033[2J%s now.\\n' "$5"; exit 1`);
    const second = hang("before-git", `echo ran >"$out"`, "second");
    refused(await client.lsRemote(repo.path), /Zkouška: no \?\[2Jread now\./);
    assert.equal(second.read(), "");

    hang("before-git", "");
    hang("before-refs", "echo Add a README. >&2; exit 3", "second");
    refused(await work.push(), /remote: Add a README\./);
    assert.equal(await client.head(repo.path, "main"), null);
    assert.equal(await recorded(), 0);
  },

  async "a push does not wait for an after- trigger, nor fail with it"(transport) {
    const { work, hang, recorded, commit } = await scene(stack, transport);
    const waiting = ["after-create", "after-push"].map((trigger) => hang(trigger, `${WAIT}; echo done $(cat) >"$out"`));
    hang("after-push", "echo private trouble; exit 1", "second");
    assert.doesNotMatch(succeeded(await work.push()).stderr, /trouble/);
    assert.equal(await recorded(), 1);
    // Had the push waited, the time limit would have ended these.
    for (const trigger of waiting) trigger.release();
    await waiting[0].written();
    assert.match(await waiting[1].written(), new RegExp(commit));
  },

  async "a missing executable refuses as an outage"(transport, t) {
    const { work, recorded } = await scene(stack, transport);
    const program = join(stack.scratch, "second");
    renameSync(program, `${program}.away`);
    t.after(() => renameSync(`${program}.away`, program));
    assert.doesNotMatch(refused(await work.push(), /A check that this server runs .* failed/).stderr, /scratch/);
    assert.equal(await recorded(), 0);
  },

  async "first clones at once run after-create once"(transport) {
    const { repo, client, work, hang } = await scene(stack, transport);
    const created = hang("after-create", `echo created >>"$out"`);
    const pushed = hang("after-push", `echo pushed >>"$out"`);
    (await Promise.all([1, 2, 3].map(() => client.lsRemote(repo.path)))).forEach(succeeded);
    succeeded(await work.push());
    assert.deepEqual([await pushed.written(), await created.written()], ["pushed\n", "created\n"]);
  },
};

for (const [name, story] of Object.entries(STORIES)) {
  for (const transport of ["https", "ssh"]) test(`${name} (${transport})`, (t) => story(transport, t));
}

test("with the service stopped", (t) =>
  stack.without("service", async () => {
    for (const [name, story] of Object.entries(STORIES)) await t.test(name, (inner) => story("ssh", inner));
  }));

test("the example in the manual asks for a README", async () => {
  const { work, hang } = await scene(stack, "https");
  hang("before-refs", /```sh\n(.*?)```/s.exec(readFileSync("docs/operators/triggers.md", "utf8"))[1]);
  refused(await work.push(), /Add a README\.md/);
  await work.commit({ "README.md": "Mine" });
  succeeded(await work.push());
});

test("the failure of an after- trigger is logged, with what it said", () =>
  until("the log", () => /"status":1,"output":"private trouble".*a trigger failed/.test(stack.log("service"))));

test("a before-refs that outlasts the launcher's patience still lets the push through, once", async () => {
  const slow = async (transport) => {
    const { work, hang, recorded } = await scene(stack, transport);
    const runs = hang("before-refs", `echo ran >>"$out"; sleep 17`);
    assert.match(succeeded(await work.push()).stderr, /Saved in/);
    assert.deepEqual([runs.read(), await recorded()], ["ran\n", 1]);
  };
  await Promise.all(["https", "ssh"].map(slow));
});

test("the time limit ends an executable and all that it has started", async (t) => {
  const hasty = await openStack(withTriggers(3));
  t.after(() => hasty.close());
  const isRunning = (pid) => {
    try {
      return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
    } catch {
      return false;
    }
  };
  async function overrun(transport, trigger) {
    const { work, hang } = await scene(hasty, transport);
    const stuck = hang(trigger, `trap '' TERM; sleep 300 & echo $! >"$out"; wait`);
    if (trigger === "after-push") succeeded(await work.push());
    else refused(await work.push(), /A check that this server runs .* failed/);
    const pid = Number(await stuck.written());
    await until("the end of its child", () => !isRunning(pid));
  }
  await Promise.all([overrun("https", "before-refs"), overrun("ssh", "before-git"), overrun("https", "after-push")]);
  await hasty.without("service", () => Promise.all([overrun("ssh", "before-refs"), overrun("ssh", "after-push")]));
});
