// The last minutes before a deadline, and the disk that the class's repositories take afterwards.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { run } from "../support/processes.js";
import { advertisement, basic, rawRequest } from "../support/raw-http.js";
import { clientEnvironment, startCoursegit } from "./clients.js";
import { comparison, figure, heldMemory, inParallel, peakMemory, timeGit } from "./measure.js";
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

/** Twenty wrong passwords a second, spread over the class so that the throttle does not spare us their hashes. */
async function guess(stack, students, path, signal) {
  const answers = [];
  for (let count = 0; !signal.aborted; count++, await sleep(50)) {
    const headers = basic(students[count % students.length].login, `guess ${count}`);
    answers.push(rawRequest(stack, advertisement(path), { headers, localAddress: "127.0.0.2" }));
  }
  for (const { status } of await Promise.all(answers))
    assert.ok(status === 401 || status === 429, `a guess got ${status}`);
}

/** Everyone pushes their commit, `width` at a time, beside the slow clones. */
async function pushAll(students, width, urlOf, work, starter) {
  const heldBefore = heldMemory();
  let mostHeld = heldBefore;
  const stops = students
    .slice(0, SLOW_CLONES)
    .map((student, index) => slowClone(student.env, urlOf(student, index), starter));
  const pushes = new Map();
  const start = Date.now();
  await inParallel(students, width, async (student, index) => {
    const began = Date.now();
    const { status, stderr } = await run(
      "git",
      ["push", urlOf(student, index), `refs/work/${student.login}:refs/heads/main`],
      { env: student.env, cwd: work },
    );
    mostHeld = Math.max(mostHeld, heldMemory());
    if (status !== 0) console.error(stderr);
    pushes.set(student.login, { began, ended: Date.now(), failed: status !== 0 });
  });
  const rate = students.length / ((Date.now() - start) / 1000);
  assert.ok(
    stops.map((stop) => stop()).every((bytes) => bytes > 0),
    "a slow clone never started",
  );
  const failures = [...pushes.values()].filter(({ failed }) => failed).length;
  return { pushes, rate, failures, memory: mostHeld - heldBefore };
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

  // The deadline falls inside the rush.
  const dueAt = new Date(Date.now() + count * 60);
  await task.set({ dueAt });
  const guessing = new AbortController();
  const guesses = guess(stack, students, task.path, guessing.signal);
  const { pid } = stack.parts.service;
  const ours = await pushAll(students, width, urlOf, work, starter).finally(() => guessing.abort());
  await guesses;
  const memory = peakMemory(pid);
  const record = await stack.sql("SELECT login, pushed_at FROM pushes WHERE by_student");
  const mistimed = record.filter(
    ({ login, pushed_at }) => pushed_at < ours.pushes.get(login).began || pushed_at > ours.pushes.get(login).ended,
  );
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
  const theirs = await pushAll(students, width, ({ login }) => gitolite.url(login), work, starter);
  const waits = ({ pushes }) => [...pushes.values()].map(({ began, ended }) => ended - began);

  return [
    comparison(`pushes of ${count} students, ${width} at a time`, "/s", [ours.rate], "gitolite", [theirs.rate], {
      atLeast: 1,
    }),
    comparison("a student's wait", "ms", waits(ours), "gitolite", waits(theirs)),
    figure("failed", "pushes", ours.failures, { atMost: 0 }),
    figure("failed at gitolite", "pushes", theirs.failures),
    figure(
      "not recorded exactly once",
      "pushes",
      record.length + count - 2 * new Set(record.map(({ login }) => login)).size,
      { atMost: 0 },
    ),
    figure("timed outside the student's own git push", "pushes", mistimed.length, { atMost: 0 }),
    figure("the service's peak memory", "MB", memory, { under: 150 }),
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
