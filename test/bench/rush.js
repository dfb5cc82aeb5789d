// The last minutes before a deadline, and the disk that the class's repositories take afterwards.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { run } from "../support/processes.js";
import { advertisement, basic, rawRequest } from "../support/raw-http.js";
import { clientEnvironment, startCoursegit } from "./clients.js";
import { openLane } from "./lanes.js";
import { comparison, figure, heldMemory, inParallel, memoryOf, peakMemory, percentile, timeGit } from "./measure.js";
import { startGitolite } from "./rivals.js";
import { git, importCommits, largeRepository, sourceFile } from "./samples.js";

const STARTER_MEGABYTES = 20;
const SLOW_CLONES = 20;

/** Fetches the starter at 100 kB a second. Git cannot be slowed, so this sends its request through ssh or curl. */
function slowClone(env, url, commit) {
  const request = `0032want ${commit}\n00000009done\n`;
  const { pathname, host, username, port } = new URL(url);
  const command = url.startsWith("ssh:")
    ? `${env.GIT_SSH_COMMAND} -p ${port} ${username}@${host.split(":")[0]} "git-upload-pack '${pathname}'"`
    : `curl -sN --cacert ${env.GIT_SSL_CAINFO} --data-binary @- ${url}/git-upload-pack`;
  const child = spawn("sh", ["-c", `exec ${command}`], { env, stdio: ["pipe", "pipe", "ignore"] });
  child.stdin.end(request);
  let bytes = 0;
  child.stdout.on("readable", () => {});
  const timer = setInterval(() => (bytes += child.stdout.read(50_000)?.length ?? 0), 500);
  return function stop() {
    clearInterval(timer);
    child.stdout.destroy();
    child.kill();
    return bytes;
  };
}

/** Up to twenty wrong passwords a second, spread over the class so that the throttle does not spare us their hashes. */
async function guess(stack, students, path, signal) {
  const answers = [];
  for (let count = 0; !signal.aborted; count++, await sleep(50)) {
    const headers = basic(students[count % students.length].login, `guess ${count}`);
    answers.push(rawRequest(stack, advertisement(path), { headers, localAddress: "127.0.0.2" }));
  }
  const statuses = (await Promise.all(answers)).map(({ status }) => status);
  for (const status of statuses) assert.ok([401, 429, 503].includes(status), `a guess got ${status}`);
  return statuses;
}

/** Everyone pushes their commit, one on each lane at a time, beside the slow clones. */
async function pushAll(students, lanes, urlOf, starter) {
  const heldBefore = heldMemory();
  let mostHeld = heldBefore;
  const stops = students
    .slice(0, SLOW_CLONES)
    .map((student, index) => slowClone(student.env, urlOf(student, index), starter));
  const [pushes, free] = [new Map(), [...lanes]];
  const start = Date.now();
  await inParallel(students, lanes.length, async (student, index) => {
    const { login, env } = student;
    const lane = free.pop();
    pushes.set(
      login,
      await lane.push(urlOf(student, index), `refs/work/${login}:refs/heads/main`, env.GIT_SSH_COMMAND),
    );
    free.push(lane);
    mostHeld = Math.max(mostHeld, heldMemory());
  });
  const elapsed = Date.now() - start;
  assert.ok(
    stops.map((stop) => stop()).every((bytes) => bytes > 0),
    "a slow clone never started",
  );
  const waits = [...pushes.values()].map(({ began, ended }) => ended - began);
  return {
    pushes,
    waits,
    rate: (students.length * 1000) / elapsed,
    underWay: waits.reduce((sum, wait) => sum + wait) / elapsed,
    failures: [...pushes.values()].filter(({ failed }) => failed).length,
    memory: mostHeld - heldBefore,
  };
}

async function kilobytes(...paths) {
  return Number.parseInt((await run("du", ["-sck", ...paths])).stdout.trim().split("\n").at(-1), 10);
}

export async function rush(bench) {
  const [count, width] = [bench.size(1000), bench.size(200)];
  const stack = await startCoursegit(bench);
  const students = [];
  await inParallel(Array.from({ length: count }), 4, async () => students.push(await stack.user("s")));
  for (const student of students) student.env = clientEnvironment(stack, student);
  const teacher = await stack.user("teacher");
  const task = await (await stack.course({ students, instructors: [teacher], timezone: "Europe/Berlin" })).task();
  await stack.insert("ref_rules", { taskId: task.id, effect: "deny", pattern: "refs/*", onRewind: true });
  await timeGit(
    students[0].env,
    ["push", teacher.via("https").url(task.path), "main"],
    await largeRepository(stack.scratch, STARTER_MEGABYTES),
  );
  const { commit: starter } = await stack.publish(task);

  const { dir: work } = await students[0].via("https").clone(task.path, ["--bare"]);
  const fullCopy = await kilobytes(work);
  await importCommits(
    work,
    students.map(({ login }) => ({ ref: `refs/work/${login}`, from: starter, files: { "main.c": sourceFile() } })),
  );
  await git(work, ["pack-refs", "--all"]);
  const urlOf = (student, index) => student.via(index % 2 ? "ssh" : "https").url(task.path);
  await inParallel(students, 8, ({ login, token }) =>
    rawRequest(stack, advertisement(task.path), { headers: basic(login, token) }),
  );

  const lanes = await Promise.all(Array.from({ length: width }, () => openLane(students[0].env, work)));
  for (const lane of lanes) bench.after(lane.close);

  // The deadline falls inside the rush.
  const dueAt = new Date(Date.now() + count * 60);
  await task.set({ dueAt });
  const guessing = new AbortController();
  const guesses = guess(stack, students, task.path, guessing.signal);
  const { pid } = stack.parts.service;
  const ours = await pushAll(students, lanes, urlOf, starter).finally(() => guessing.abort());
  const guessed = await guesses;
  // A guess that waits for its hash for longer than nginx waits for the gate fails the run, but keeps its figures.
  const outages = guessed.filter((status) => status === 503).length;
  if (outages > 0) process.exitCode = 1;
  const [memory, sharedMemory, memoryAfter] = [peakMemory(pid), memoryOf(pid, "RssFile"), memoryOf(pid, "VmRSS")];
  const record = await stack.sql("SELECT login, pushed_at FROM pushes WHERE by_student");
  const mistimed = record.filter(
    ({ login, pushed_at }) => pushed_at < ours.pushes.get(login).began || pushed_at > ours.pushes.get(login).ended,
  );
  const delays = record.map(({ login, pushed_at }) => pushed_at - ours.pushes.get(login).began);
  const disk = await kilobytes(stack.repoRoot);

  // Gitolite's repositories borrow the starter too, which only spares this run 20 GB.
  const gitolite = await startGitolite(bench, stack);
  await gitolite.configure(students.map(({ login }) => [login, login]));
  gitolite.writeKeys(students);
  for (const { login } of students) {
    writeFileSync(
      join(gitolite.dir(login), "objects/info/alternates"),
      `${stack.repoRoot}/.starters/${task.id}.git/objects\n`,
    );
    writeFileSync(join(gitolite.dir(login), "refs/heads/main"), `${starter}\n`);
  }
  const theirs = await pushAll(students, lanes, ({ login }) => gitolite.url(login), starter);

  return [
    comparison(`pushes of ${count} students, ${width} at a time`, "/s", [ours.rate], "gitolite", [theirs.rate], {
      atLeast: 1,
    }),
    comparison("a student's wait", "ms", ours.waits, "gitolite", theirs.waits),
    comparison("under way, on average", "pushes", [ours.underWay], "gitolite", [theirs.underWay]),
    figure("wrong passwords meanwhile", "guesses", guessed.length),
    figure("of which got an outage as the answer", "guesses", outages, { atMost: 0 }),
    figure("failed", "pushes", ours.failures, { atMost: 0 }),
    figure("failed at gitolite", "pushes", theirs.failures),
    figure(
      "not recorded exactly once",
      "pushes",
      record.length + count - 2 * new Set(record.map(({ login }) => login)).size,
      { atMost: 0 },
    ),
    figure("timed outside the student's own git push", "pushes", mistimed.length, { atMost: 0 }),
    ...[50, 99].map((rank) => figure(`from its start to its recorded time, p${rank}`, "ms", percentile(delays, rank))),
    figure("the gate's peak memory", "MB", memory, { under: 100 }),
    figure("of which Node's own files, shared with the portal", "MB", sharedMemory),
    figure("the gate's memory as the rush ends, with no hash under way", "MB", memoryAfter),
    figure("the portal's peak memory", "MB", peakMemory(stack.parts.portal.pid)),
    comparison("memory that the rush took, clients included", "MB", [ours.memory], "gitolite", [theirs.memory]),
    comparison(
      `disk for ${count} started copies of a ${STARTER_MEGABYTES} MB starter`,
      "MB",
      [disk * 0.001024],
      "full copies",
      [fullCopy * count * 0.001024],
      { atMost: 0.01 },
    ),
  ];
}
