// The gate and the portal are two processes. Git needs only the gate.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { DIST } from "@coursegit/gate/process/installation";
import { createConnection } from "mysql2/promise";
import { descendants, readProc, signal } from "../support/process-tree.js";
import { refused, run, succeeded, until } from "../support/processes.js";
import { startReceiver } from "../support/receiver.js";
import { GATE_AND_PORTAL, TRANSPORTS, useStack } from "../support/stack.js";

const stack = await useStack({ database: { timeoutSeconds: 8 } });
const { ann, bob, course } = await stack.classroom();
const get = (path) => fetch(`${stack.http}/api/${path}`, { headers: { authorization: `Bearer ${stack.adminToken}` } });
const healthy = () => until("both processes to answer", async () => (await get("health")).ok);

/** Each is a student's first use of the task, which also makes their repository. */
async function cloneAndPush(task) {
  for (const [student, via] of [
    [ann, "https"],
    [bob, "ssh"],
  ]) {
    const work = await student.via(via).clone(task.path);
    const commit = await work.commit();
    assert.match(succeeded(await work.push()).stderr, /Saved in/);
    assert.deepEqual(await stack.sql("SELECT login FROM pushes WHERE after_commit = ?", [commit]), [
      { login: student.login },
    ]);
  }
}

test("with the portal stopped, git and the SSH commands work, and webhooks wait for its return", async (t) => {
  const [task, receiver] = [await course.task(), await startReceiver(t)];
  await stack.insert("webhooks", { name: "all", url: receiver.url, secret: "a secret of some length" });
  t.after(() => stack.sql("DELETE FROM webhooks"));
  const link = await stack.without("portal", async () => {
    await cloneAndPush(task);
    assert.match(succeeded(await bob.via("ssh").ssh(["status"])).stdout, /Your submission is/);
    assert.equal((await stack.api("GET", "/user")).body.code, "outage");
    assert.equal((await get("health")).status, 503);
    assert.equal(receiver.requests.length, 0);
    return succeeded(await bob.via("ssh").ssh(["web"])).stdout.trim();
  });
  await receiver.got(2);
  assert.match(await (await fetch(link.replace(stack.https, stack.http))).text(), new RegExp(bob.login));
});

test("a portal that freezes while it holds a course's lock does not keep its students out", async (t) => {
  const task = await course.task();
  const { databaseSocket: socketPath, databaseUser: user, databasePassword: password, databaseName: database } = stack;
  const other = await createConnection({ socketPath, user, password, database });
  t.after(() => other.end());
  // The portal locks the course, and then waits for this lock on the task. That is the moment to freeze it.
  await other.query("BEGIN");
  await other.query("SELECT 1 FROM tasks WHERE id = ? FOR UPDATE", [task.id]);
  const change = stack.api("PUT", task.api, { title: "Never saved" });
  await until("the portal to wait", async () =>
    (await stack.sql("SHOW PROCESSLIST")).some(({ Info }) => /^update `tasks`/.test(Info)),
  );
  signal(stack.parts.portal.pid, "SIGSTOP");
  await other.query("ROLLBACK");
  await cloneAndPush(task).finally(() => signal(stack.parts.portal.pid, "SIGCONT"));
  assert.equal((await change).status, 503);
  assert.equal((await stack.api("GET", task.api)).body.title, null);
});

test("a portal that runs out of memory takes nothing of git with it", async () => {
  const task = await course.task();
  const [gate, portal] = [stack.parts.service.pid, stack.parts.portal.pid];
  assert.ok(Number(readProc(portal, "oom_score_adj")) > Number(readProc(gate, "oom_score_adj")));
  succeeded(await run("prlimit", [`--pid=${portal}`, "--data=1000000", "--core=0"]));
  const exhaust = until("the portal to die", async () => {
    await stack.api("POST", `/courses/${course.name}/roster`, new Uint8Array(9_000_000)).catch(() => {});
    return stack.parts.portal.pid !== portal;
  });
  await Promise.all([exhaust, cloneAndPush(task)]);
  assert.equal(stack.parts.service.pid, gate);
  await healthy();
});

test("health and metrics cover both processes", async () => {
  async function metrics() {
    const samples = (await (await get("metrics")).text()).matchAll(/^([^#\n]\S*) (\S+)$/gm);
    return Object.fromEntries([...samples].map(([, name, value]) => [name.replace("coursegit_", ""), Number(value)]));
  }
  const both = await metrics();
  assert.equal(both.gate_up, 1);
  assert.equal(both.process_resident_memory_bytes, both.gate_resident_memory_bytes + both.portal_resident_memory_bytes);
  await stack.without("service", async () => {
    for (const path of ["health", "health/ready", "health/live"]) {
      const response = await get(path);
      assert.deepEqual([response.status, (await response.json()).failing], [503, ["gate"]]);
    }
    const alone = await metrics();
    assert.deepEqual([alone.gate_up, alone.gate_resident_memory_bytes], [0, undefined]);
    assert.equal((await stack.api("GET", "/user")).status, 200);
  });
  const restarted = await metrics();
  assert.equal(restarted.process_start_time_seconds, restarted.gate_start_time_seconds);
});

test("the audit log shows a refusal by the gate at once", async () => {
  const { path } = await stack.repo();
  await fetch(`${stack.http}/${path}.git/info/refs?service=git-upload-pack`, {
    headers: { authorization: `Bearer ${ann.token}` },
  });
  const { items } = (await stack.api("GET", `/audit?kind=refusal&actor=${ann.login}`)).body;
  assert.ok(items.some(({ target }) => target === path));
});

test("plain `coursegit serve` runs both, brings a killed portal back, and leaves no process behind", (t) =>
  stack.without(GATE_AND_PORTAL, async () => {
    async function serve() {
      const args = [join(DIST, "coursegit.js"), "serve", "--settings", stack.settingsFile];
      const gate = spawn(process.execPath, args, { stdio: "ignore", env: { PATH: process.env.PATH } });
      const ended = once(gate, "exit");
      t.after(() => gate.kill());
      await healthy();
      const portal = () => descendants(gate.pid).find((pid) => readProc(pid, "cmdline").includes("portal"));
      return { gate, ended, portal };
    }
    const isGone = (pid) => readProc(pid, "cmdline") === "";

    const first = await serve();
    const killed = first.portal();
    signal(killed, "SIGKILL");
    for (const via of TRANSPORTS) succeeded(await ann.via(via).lsRemote(course.name));
    await healthy();
    const orphan = first.portal();
    assert.notEqual(orphan, killed);
    first.gate.kill("SIGKILL");
    await until("the portal to follow its gate", () => isGone(orphan));

    const second = await serve();
    const frozen = second.portal();
    signal(frozen, "SIGSTOP");
    second.gate.kill("SIGTERM");
    assert.deepEqual(await second.ended, [0, null]);
    assert.ok(isGone(frozen));
  }));

test("serve names what is wrong with its command line, or with a second copy", async () => {
  assert.equal(refused(await stack.cli(["serve", "--only", "pages"]), /"gate", "portal"/).status, 2);
  for (const only of ["gate", "portal"]) {
    assert.equal(refused(await stack.cli(["serve", "--only", only]), /Another service is listening/).status, 2);
  }
});

test("the gate's bundle holds no code of the portal, and no library for pages, zips or spreadsheets", () => {
  const files = readFileSync(join(DIST, "gate.files.txt"), "utf8");
  const packages = new Set(files.match(/(?<=^packages\/)[^/]+/gm));
  assert.deepEqual([...packages], ["auth-service", "core", "db", "gate", "repos"]);
  assert.doesNotMatch(files, /jsx|markdown|highlight|yauzl|zip|sax|csv|spreadsheet|roster|openapi|yargs/);
  assert.doesNotMatch(readFileSync(join(DIST, "gate.js"), "utf8"), /from"\.\//);
});
