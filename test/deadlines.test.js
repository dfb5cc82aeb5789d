import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { refused, succeeded, until } from "./support/processes.js";
import { minutesFromNow } from "./support/provision.js";
import { bearer, openRequest, pktLine } from "./support/raw-http.js";
import { onBothTransports, useStack } from "./support/stack.js";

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
      `closed on .* ago\\. This push was not saved\\.\\s.*Your submission is ${second.slice(0, 7)}, .* Ask your instructor for an extension`,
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

/** The bytes of a first push, and a way to send them that the test controls. */
async function heldPush(student, via, path) {
  const work = await student.via(via).init(path);
  const commit = await work.commit();
  const pack = await student
    .via(via)
    .git(["pack-objects", "--revs", "--stdout"], { cwd: work.dir, input: "HEAD\n", encoding: null });
  const body = Buffer.concat([
    Buffer.from(`${pktLine(`${"0".repeat(40)} ${commit} refs/heads/main\0report-status side-band-64k`)}0000`),
    pack.stdout,
  ]);
  if (via === "https") {
    const { outgoing, response } = openRequest(stack, `/${path}.git/git-receive-pack`, {
      method: "POST",
      headers: bearer(student.token),
    });
    return { body, input: outgoing, answer: response.then((reply) => reply.text) };
  }
  const ssh = spawn("ssh", [...student.via(via).sshOptions, stack.ssh, `git-receive-pack ${path}`]);
  return { body, input: ssh.stdin, answer: text(ssh.stdout) };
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

for (const part of ["fcgiwrap", "service", "database"]) {
  test(`waiting for ${part} loses nothing (https)`, async () => {
    const { ann, task } = await stack.classroom({ dueAt: minutesFromNow(60) });
    await ann.via("https").lsRemote(task.path);
    const { body, input, answer } = await heldPush(ann, "https", task.path);
    const closesAt = new Date(Date.now() + 3000);
    await task.set({ dueAt: closesAt, closesAt });
    process.kill(-stack.parts[part].pid, "SIGSTOP");
    await once(input.end(body), "finish");
    await until("the deadline", () => Date.now() > closesAt.getTime() + 200).finally(() =>
      process.kill(-stack.parts[part].pid, "SIGCONT"),
    );
    assert.match(await answer, /ok refs\/heads\/main.*: on time/s);
  });
}

test("waiting for the service loses nothing (ssh)", async () => {
  const { ann, task } = await stack.classroom();
  const { body, input, answer } = await heldPush(ann, "ssh", task.path);
  await until("the admission", () => stack.log("service").includes(`"path":"${task.path}"`));
  await pause(500);
  const closesAt = new Date(Date.now() + 3000);
  await task.set({ dueAt: closesAt, closesAt });
  process.kill(stack.parts.service.pid, "SIGSTOP");
  input.end(body);
  await until("the deadline", () => Date.now() > closesAt.getTime() + 200).finally(() =>
    process.kill(stack.parts.service.pid, "SIGCONT"),
  );
  assert.match(await answer, /ok refs\/heads\/main.*: on time/s);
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
