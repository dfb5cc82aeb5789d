// How long one student waits, with the server otherwise idle.
import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { minutesFromNow, unique } from "../support/provision.js";
import { clientEnvironment, startCoursegit } from "./clients.js";
import { comparison, figure, interleave, peakMemory, timeGit } from "./measure.js";
import { startFloor, startGitolite } from "./rivals.js";
import { fillerKey, git, importCommits, largeRepository, sourceFile } from "./samples.js";

const PASSWORD = "a sample password";
const WORKS = ["ls-remote", "clone", "push"];
const ROUNDS = 100;
const MAIN = "refs/heads/main";

/** A student with a task as courses have them: starter code, a deadline, and a rule against rewinds. */
async function studentAt(stack) {
  const [ann, teacher] = [await stack.user("ann", { password: PASSWORD }), await stack.user("teacher")];
  const course = await stack.course({ students: [ann], instructors: [teacher], timezone: "Europe/Berlin" });
  const task = await course.task({ dueAt: minutesFromNow(600) });
  await stack.insert("ref_rules", { taskId: task.id, effect: "deny", pattern: "refs/*", onRewind: true });
  await teacher.via("https").push(task.path, { "main.c": sourceFile() });
  await stack.publish(task);

  // The starter, and fifty commits of two 2 kB files each. Every contender is given this history.
  const { dir: sample } = await ann.via("https").clone(task.path, ["--bare"]);
  const commit = (_, index) => ({
    ref: MAIN,
    from: index === 0 && `${MAIN}^0`,
    files: { [`src/${index}.c`]: sourceFile(), "main.c": sourceFile() },
  });
  await importCommits(sample, Array.from({ length: 50 }, commit));
  return { ann, sample, env: clientEnvironment(stack, ann), url: (via, secret) => ann.via(via, secret).url(task.path) };
}

async function timeClone(env, url, parent, options = []) {
  const dir = join(parent, unique("clone"));
  return timeGit(env, ["clone", ...options, url, dir]).finally(() => rmSync(dir, { recursive: true, force: true }));
}

/** Pushes the sample to `url`, and returns a timer for each work there. */
async function timers({ env, sample }, url) {
  const dir = mkdtempSync(join(env.HOME, "client-"));
  await git(dir, ["clone", "--bare", sample, "."]);
  await timeGit(env, ["push", url, "main"], dir);
  return {
    "ls-remote": () => timeGit(env, ["ls-remote", url], dir),
    clone: () => timeClone(env, url, env.HOME),
    async push() {
      await importCommits(dir, [{ ref: MAIN, from: `${MAIN}^0`, files: { "main.c": sourceFile() } }]);
      return timeGit(env, ["push", url, "main"], dir);
    },
  };
}

const race = (contenders, work, rounds, warmUps) =>
  interleave(
    Object.fromEntries(Object.entries(contenders).map(([name, timer]) => [name, timer[work]])),
    rounds,
    warmUps,
  );

async function gitoliteWith(bench, stack, student, others) {
  const gitolite = await startGitolite(bench, stack);
  await gitolite.configure([["sample", student.ann.login]]);
  // sshd reads the file from the top, so the middle is the average student's place.
  gitolite.writeKeys(others.toSpliced(others.length / 2, 0, student.ann));
  return timers(student, gitolite.url("sample"));
}

async function ourOwnWith(bench, others) {
  const stack = await startCoursegit(bench);
  const student = await studentAt(stack);
  if (others.length > 0) {
    await stack.sql("INSERT INTO users (id, login) VALUES ?", [
      others.map(({ login }, index) => [1000 + index, login]),
    ]);
    await stack.sql("INSERT INTO ssh_keys (user_id, public_key) VALUES ?", [
      others.map(({ publicKey }, index) => [1000 + index, publicKey]),
    ]);
  }
  return { stack, student, timers: await timers(student, student.url("ssh")) };
}

export async function sshLatency(bench) {
  const others = Array.from({ length: 20_000 }, (_, index) => ({
    login: `filler${index}`,
    publicKey: fillerKey(index),
  }));
  const [few, many, stopped] = [
    await ourOwnWith(bench, []),
    await ourOwnWith(bench, others),
    await ourOwnWith(bench, []),
  ];
  await stopped.stack.parts.service.stop();
  const { stack, student } = few;
  const floor = await startFloor(bench, stack, student.ann);
  const contenders = {
    floor: await timers(student, await floor.addRepository("sample", "ssh")),
    scripts: await timers(student, await floor.addRepository("scripted", "scripts")),
    gitolite: await gitoliteWith(bench, stack, student, []),
    gitoliteMany: await gitoliteWith(bench, stack, student, others),
    few: few.timers,
    many: many.timers,
    stopped: stopped.timers,
  };
  const rows = [];
  for (const work of WORKS) {
    const times = await race(contenders, work, bench.size(ROUNDS), 2);
    rows.push(
      comparison(`SSH ${work}`, "ms", times.few, "gitolite", times.gitolite, { atMost: 0.8 }),
      comparison(`SSH ${work}`, "ms", times.few, "floor", times.floor),
      comparison(`SSH ${work}`, "ms", times.few, "floor with a look-up", times.scripts),
      comparison(`SSH ${work}, 20,000 keys`, "ms", times.many, "gitolite", times.gitoliteMany, { atMost: 0.35 }),
      comparison(`SSH ${work}, 20,000 keys`, "ms", times.many, "few keys", times.few, { atMost: 1.05 }),
      comparison(`SSH ${work}, service stopped`, "ms", times.stopped, "gitolite", times.gitolite, { atMost: 2.5 }),
    );
  }
  return rows;
}

export async function httpsLatency(bench) {
  const stack = await startCoursegit(bench);
  const [first, second] = [await studentAt(stack), await studentAt(stack)];
  const floor = await startFloor(bench, stack, first.ann);
  const contenders = {
    floor: await timers(first, await floor.addRepository("sample", "https")),
    token: await timers(first, first.url("https")),
    password: await timers(second, second.url("https", PASSWORD)),
  };
  const rows = [];
  for (const work of WORKS) {
    const times = await race(contenders, work, bench.size(ROUNDS), 5);
    const target = { atMost: work === "push" ? 1.6 : 1.15 };
    for (const by of ["token", "password"])
      rows.push(comparison(`HTTPS ${work}, by ${by}`, "ms", times[by], "floor", times.floor, target));
  }
  return rows;
}

export async function largeTransfers(bench) {
  const megabytes = bench.size(500);
  const stack = await startCoursegit(bench);
  const { ann, env } = await studentAt(stack);
  const floor = await startFloor(bench, stack, ann);
  const sample = await largeRepository(stack.scratch, megabytes);
  const memoryBefore = peakMemory(stack.parts.service.pid);
  const rows = [];
  for (const via of ["ssh", "https"]) {
    const newUrl = {
      ours: async () => ann.via(via).url((await stack.repo({ writers: [ann] })).path),
      floor: () => floor.addRepository(unique("large"), via),
    };
    const contender = (name) => {
      let url;
      return {
        async push() {
          url = await newUrl[name]();
          return timeGit(env, ["push", url, "main"], sample);
        },
        clone: () => timeClone(env, url, stack.scratch, ["--bare"]),
      };
    };
    const contenders = { ours: contender("ours"), floor: contender("floor") };
    for (const work of ["push", "clone"]) {
      const times = await race(contenders, work, bench.size(7), 0);
      rows.push(
        comparison(`${via.toUpperCase()} ${megabytes} MB ${work}`, "ms", times.ours, "floor", times.floor, {
          atMost: 1.05,
        }),
      );
    }
  }
  return [
    ...rows,
    figure("growth of the gate's peak memory", "MB", peakMemory(stack.parts.service.pid) - memoryBefore, {
      under: 10,
    }),
  ];
}
