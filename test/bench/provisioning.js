// From a list of students and their keys until each can clone each task.
import assert from "node:assert/strict";
import { clientEnvironment, startCoursegit } from "./clients.js";
import { comparison, inParallel, seconds, timeGit } from "./measure.js";
import { startGitolite } from "./rivals.js";
import { fillerKey } from "./samples.js";

const TASKS = Array.from({ length: 10 }, (_, index) => `task${index}`);

async function byApi(stack, people) {
  const call = async (...request) => assert.ok((await stack.api(...request)).status < 300, request[1]);
  const roster = Buffer.from(["login", ...people.map(({ login }) => login)].join("\n"));
  await call("PUT", "/courses/graphics", {});
  await call("POST", "/courses/graphics/roster", roster);
  await inParallel(people, 8, ({ login, publicKey }) => call("POST", `/users/${login}/keys`, { key: publicKey }));
  for (const task of TASKS) await call("PUT", `/courses/graphics/tasks/${task}`, { mode: "individual" });
}

function bySql(stack, people) {
  return stack.sql(
    `INSERT INTO users (id, login) VALUES ?;
     INSERT INTO ssh_keys (user_id, public_key) VALUES ?;
     INSERT INTO courses (id, name) VALUES (1, 'graphics');
     INSERT INTO members (course_id, user_id) SELECT 1, id FROM users;
     INSERT INTO tasks (course_id, name) VALUES ?`,
    [
      people.map(({ login }, index) => [index + 1, login]),
      people.map(({ publicKey }, index) => [index + 1, publicKey]),
      TASKS.map((task) => [1, task]),
    ],
  );
}

export async function provisioning(bench) {
  const [stack, sqlStack] = [await startCoursegit(bench), await startCoursegit(bench)];
  const people = Array.from({ length: bench.size(2000) }, (_, index) => ({
    login: `s${index}`,
    publicKey: fillerKey(index),
  }));
  const last = Object.assign(people.at(-1), await stack.keyPair());
  const use = (site, task) => timeGit(clientEnvironment(site, last), ["ls-remote", `${site.ssh}/graphics/${task}.git`]);

  const ours = { API: await seconds(() => byApi(stack, people)), SQL: await seconds(() => bySql(sqlStack, people)) };
  await use(sqlStack, TASKS.at(-1));
  const [firstUses, secondUses] = [[], []];
  for (const task of TASKS) {
    firstUses.push(await use(stack, task));
    secondUses.push(await use(stack, task));
  }

  // One task is made, and its time is counted ten times. The keys are added, and counted, once.
  const gitolite = await startGitolite(bench, stack);
  const keys = await seconds(() => gitolite.addKeys(people));
  const oneTask = await seconds(() => gitolite.configure(people.map(({ login }) => [`task0/${login}`, login])));
  await timeGit(clientEnvironment(stack, last), ["ls-remote", gitolite.url(`task0/${last.login}`)]);
  const theirs = keys + oneTask * TASKS.length;
  const work = `${people.length} students with keys × ${TASKS.length} tasks`;
  return [
    ...Object.entries(ours).map(([way, time]) =>
      comparison(`${work}, by ${way}`, "s", [time], "gitolite, scaled up", [theirs], { atMost: 0.01 }),
    ),
    comparison("a first use, which makes the repository", "ms", firstUses, "the second", secondUses),
  ];
}
