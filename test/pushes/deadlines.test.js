import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { socketPaths } from "@coursegit/core/settings";
import { withHooks } from "../support/hooks.js";
import { refused, succeeded, until } from "../support/processes.js";
import { minutesFromNow } from "../support/provision.js";
import { advertisement, basic, bearer, openRequest, pktLine, rawRequest } from "../support/raw-http.js";
import { onBothTransports, useStack } from "../support/stack.js";

const stack = await useStack();
const BERLIN = { timezone: "Europe/Berlin" };

onBothTransports("before it opens, students are told when, in the course's zone, and staff get in", async (via) => {
  const { ann, teacher, task } = await stack.classroom({ opensAt: new Date("2099-03-06T22:59:00Z") }, BERLIN);
  refused(await ann.via(via).lsRemote(task.path), /opens on Fri 6 Mar 2099 at 23:59 CET, in \d+ days/);
  await teacher.via(via).push(`${task.path}/${ann.login}`);
  refused(await ann.via(via).lsRemote(`${task.path}/${ann.login}`), /opens on/);
  await task.set({ opensAt: minutesFromNow(-1) });
  succeeded(await ann.via(via).lsRemote(task.path));
});

onBothTransports("a push is on time, then late, then refused, and reading goes on", async (via) => {
  const { ann, teacher, task } = await stack.classroom({ dueAt: new Date("2099-07-01T10:00:00Z") }, BERLIN);
  const work = await ann.via(via).clone(task.path);
  const first = await work.commit();
  const { stderr } = succeeded(await work.push());
  assert.match(stderr, new RegExp(`remote: Saved in ${task.path}/${ann.login}: main at ${first.slice(0, 7)}\\.`));
  assert.match(stderr, /remote: Received \w+ \d+ \w+ \d{4} at [\d:]+ CES?T: on time\./);
  assert.match(stderr, /remote: Due Wed 1 Jul 2099 at 12:00 CEST, in \d+ days\./);

  // Committed an hour before the deadline, by the student's clock. Only the server's counts.
  const date = minutesFromNow(-60).toISOString();
  succeeded(
    await ann.via(via).git(["commit", "--allow-empty", "-m", "Early"], {
      cwd: work.dir,
      env: { GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date },
    }),
  );
  const second = await work.must("rev-parse", "HEAD");
  await task.set({ dueAt: new Date(), closesAt: minutesFromNow(60) });
  assert.match(succeeded(await work.push()).stderr, /: late\..*Due .* ago\..*Closes /s);
  assert.match(
    succeeded(await ann.via("ssh").ssh(["status"])).stdout,
    new RegExp(
      `${ann.login}\n +Your submission is ${second.slice(0, 7)}, pushed .*, late\\.\n +At the deadline it was ${first.slice(0, 7)}\\.\n +Due `,
    ),
  );

  await task.set({ closesAt: new Date() });
  await work.commit();
  refused(
    await work.push(),
    new RegExp(
      `closed on .* ago\\. This push was not saved\\.\\s.*Your submission is ${second.slice(0, 7)}, .* At the deadline it was ${first.slice(0, 7)}\\. Ask your instructor for an extension`,
    ),
  );
  assert.equal(await ann.via(via).head(task.path), second);
  await teacher.via(via).push(`${task.path}/${ann.login}`);
  const { commit, late } = await stack.submission(task, ann.login);
  assert.deepEqual({ commit, late }, { commit: second, late: true });
  assert.equal((await stack.submission(task, ann.login, "due")).commit, first);
});

onBothTransports("an extension holds from the next push, for its owner only, and clears lateness", async (via) => {
  const { ann, bob, task } = await stack.classroom({ dueAt: minutesFromNow(-10) });
  const work = await ann.via(via).clone(task.path);
  await work.commit();
  assert.match(succeeded(await work.push()).stderr, /: late/);
  await task.set({ closesAt: minutesFromNow(-5) });
  await work.commit();
  refused(await work.push(), /closed on/);

  assert.ok(
    (await stack.api("PUT", `${task.api}/extensions/${ann.login}`, { dueAt: minutesFromNow(30) })).status < 300,
  );
  assert.equal((await stack.submission(task, ann.login)).late, false);
  assert.match(succeeded(await work.push()).stderr, /: on time/);
  refused(
    await bob.via(via).git(["push", bob.via(via).url(task.path), "HEAD"], { cwd: work.dir }),
    /closed on .*You have submitted nothing/s,
  );
});

onBothTransports("a group has its own extension or a member's, in calendar days", async (via) => {
  // The clocks go forward on 29 March 2099.
  const { ann, bob, course, task } = await stack.classroom(
    { mode: "group", dueAt: new Date("2099-03-28T22:59:00Z") },
    BERLIN,
  );
  const red = await course.group("red", [ann, bob]);
  const work = await ann.via(via).clone(task.path);
  await stack.insert("extensions", { taskId: task.id, groupId: red.id, days: 2 });
  await work.commit();
  assert.match(succeeded(await work.push()).stderr, /Due Mon 30 Mar 2099 at 23:59 CEST/);
  await stack.insert("extensions", { taskId: task.id, userId: bob.id, days: 3 });
  await work.commit();
  assert.match(succeeded(await work.push()).stderr, /Due Tue 31 Mar 2099 at 23:59 CEST/);
});

/** The bytes of a push to main. Its pack holds what the revisions `packed` reach. */
async function pushBody(client, work, { before = "0".repeat(40), after, packed = after }) {
  const input = packed && `${packed}\n`;
  const pack = await client.git(["pack-objects", "--revs", "--stdout"], { cwd: work.dir, input, encoding: null });
  const commands = `${pktLine(`${before} ${after} refs/heads/main\0report-status side-band-64k`)}0000`;
  return Buffer.concat([Buffer.from(commands), pack.stdout]);
}

/** The bytes of a first push, and a way to send them that the test controls. */
async function heldPush(student, via, path) {
  const work = await student.via(via).init(path);
  const body = await pushBody(student.via(via), work, { after: await work.commit() });
  return { body, ...openPush(student, via, path) };
}

function openPush(student, via, path) {
  if (via === "https") {
    const { outgoing, response } = openRequest(stack, `/${path}.git/git-receive-pack`, {
      method: "POST",
      headers: bearer(student.token),
    });
    return { input: outgoing, answer: response.then((reply) => reply.text) };
  }
  const ssh = spawn("ssh", [...student.via(via).sshOptions, stack.ssh, `git-receive-pack ${path}`]);
  return { input: ssh.stdin, answer: text(ssh.stdout) };
}

const pause = (milliseconds) => {
  const start = Date.now();
  return until("time to pass", () => Date.now() - start > milliseconds);
};

onBothTransports("opening a connection early gains nothing", async (via) => {
  const { ann, task } = await stack.classroom();
  const { body, input, answer } = await heldPush(ann, via, task.path);
  input.write(body.subarray(0, -1));
  await until("the admission", () => stack.repoOf(task, ann));
  await pause(2500);
  await task.set({ dueAt: new Date(), closesAt: new Date() });
  input.end(body.subarray(-1));
  assert.match(await answer, /closed on .*ng refs\/heads\/main/s);
  assert.equal(await ann.via(via).head(task.path), null);
});

/** Runs `work` while a part of the stack is frozen. */
function frozen(part, work) {
  process.kill(-stack.parts[part].pid, "SIGSTOP");
  return work().finally(() => process.kill(-stack.parts[part].pid, "SIGCONT"));
}

async function closeNow(task, times = ["dueAt", "closesAt"]) {
  await pause(5);
  await task.set(Object.fromEntries(times.map((name) => [name, new Date()])));
  await pause(5);
}

onBothTransports("a wait at the gate is not given back, so work that is made during it is late", async (via) => {
  const { ann, task } = await stack.classroom();
  const work = await ann.via(via).init(task.path);
  const { answer } = await frozen("service", async () => {
    const push = openPush(ann, via, task.path);
    push.input.flushHeaders?.();
    await pause(1500);
    await closeNow(task, ["dueAt"]);
    push.input.end(await pushBody(ann.via(via), work, { after: await work.commit() }));
    return push;
  });
  assert.match(await answer, /ok refs\/heads\/main.*: late/s);
  assert.equal((await stack.submission(task, ann.login, "due")).commit, null);
});

test("headers that queue behind wrong passwords before closing do not let in a commit made after it", async () => {
  const { course, task } = await stack.classroom();
  const eve = await stack.user("eve", { password: "her own long password" });
  const others = await Promise.all([1, 2, 3].map(() => stack.user("other", { password: "another long password" })));
  await course.enrol(eve);
  const work = await eve.via("https").init(task.path);
  const guesses = others.flatMap(({ login }) =>
    [1, 2, 3, 4, 5].map((n) => rawRequest(stack, advertisement(task.path), { headers: basic(login, `wrong ${n}`) })),
  );
  const headers = basic(eve.login, eve.password);
  const { outgoing, response } = openRequest(stack, `/${task.path}.git/git-receive-pack`, { method: "POST", headers });
  outgoing.flushHeaders();
  await Promise.race(guesses);
  await closeNow(task);
  outgoing.end(await pushBody(eve.via("https"), work, { after: await work.commit() }));
  assert.match((await response).text, /closed on/);
  await Promise.all(guesses);
  assert.equal(await eve.via("https").head(task.path), null);
});

test("waiting for fcgiwrap loses nothing (https)", async () => {
  const { ann, task } = await stack.classroom();
  const { body, input, answer } = await heldPush(ann, "https", task.path);
  await frozen("fcgiwrap", async () => {
    input.end(body);
    await until("nginx to hand the push on", () => isQueued(socketPaths(stack.settings).fcgiwrap));
    await closeNow(task);
  });
  assert.match(await answer, /ok refs\/heads\/main.*: on time/s);
});

/** Whether a connection to a unix socket waits to be accepted. Linux lists it beside the listener, as connecting. */
const isQueued = (socket) =>
  readFileSync("/proc/net/unix", "utf8")
    .split("\n")
    .some((line) => line.endsWith(` ${socket}`) && line.split(/ +/)[5] === "02");

test("once git has the pack, waiting for the service loses nothing (ssh)", async () => {
  const { ann, task } = await stack.classroom();
  const { body, input, answer } = await heldPush(ann, "ssh", task.path);
  await until("the admission", () => stack.log("service").includes(`"path":"${task.path}"`));
  await pause(500);
  await frozen("service", async () => {
    input.end(body);
    await until("the hook to ask", () => isQueued(socketPaths(stack.settings).control));
    await closeNow(task);
  });
  assert.match(await answer, /ok refs\/heads\/main.*: on time/s);
});

for (const [what, timing, queuedPush, latePush] of [
  [
    "only names a commit that the late push brings",
    "late",
    ({ b }) => ({ after: b, packed: "" }),
    "HEAD:refs/heads/side",
  ],
  [
    "starts from where the late push leaves main",
    "late",
    ({ a, b }) => ({ before: b, after: a }),
    "HEAD:refs/heads/main",
  ],
  ["carries its own work", "on time", ({ a }) => ({ after: a }), "HEAD:refs/heads/side"],
]) {
  test(`a queued push that a late one overtakes, and that ${what}, is ${timing}`, async () => {
    const { ann, task } = await stack.classroom();
    const work = await ann.via("ssh").init(task.path);
    const a = await work.commit();
    await work.must("checkout", "--orphan", "other");
    const body = await pushBody(ann.via("ssh"), work, queuedPush({ a, b: await work.commit() }));
    const { input, answer } = openPush(ann, "https", task.path);
    await frozen("fcgiwrap", async () => {
      input.end(body);
      await until("nginx to hand the push on", () => isQueued(socketPaths(stack.settings).fcgiwrap));
      await closeNow(task, ["dueAt"]);
      succeeded(await work.push(latePush));
    });
    assert.match(await answer, new RegExp(`ok refs/heads/main.*: ${timing}`, "s"));
  });
}

onBothTransports("an attempt that was approved in time lends its time to no later push", async (via) => {
  const { ann, task } = await stack.classroom();
  const work = await ann.via(via).init(task.path);
  const commit = await work.commit();
  await withHooks(stack, { "pre-receive": "$real; kill -9 $PPID" }, () => work.push());
  await closeNow(task, ["dueAt"]);
  succeeded(await withHooks(stack, { "post-receive": "exit 0" }, () => work.push()));
  const { commit: submitted, late } = await stack.submission(task, ann.login);
  assert.deepEqual({ submitted, late }, { submitted: commit, late: true });
});

onBothTransports("a credential that is removed during a push does not finish it", async (via) => {
  const { ann, task } = await stack.classroom();
  const { body, input, answer } = await heldPush(ann, via, task.path);
  input.write(body.subarray(0, -1));
  await until("the admission", () => stack.repoOf(task, ann));
  await stack.sql("DELETE FROM ssh_keys WHERE user_id = ?; DELETE FROM tokens WHERE user_id = ?", [ann.id, ann.id]);
  input.end(body.subarray(-1));
  assert.match(await answer, /was removed during this push.*ng refs\/heads\/main/s);
});
