// From a list of students and their keys until each can clone each task.
import assert from "node:assert/strict";
import { clientEnvironment, startCoursegit } from "./clients.js";
import { comparison, figure, inParallel, seconds, timeGit } from "./measure.js";
import { startGitolite } from "./rivals.js";
import { fillerKey } from "./samples.js";

const TASKS = 10;

export async function provisioning(bench) {
  const stack = await startCoursegit(bench);
  const people = Array.from({ length: bench.size(2000) }, (_, index) => ({
    login: `s${index}`,
    publicKey: fillerKey(index),
  }));
  const last = Object.assign(people.at(-1), await stack.keyPair());
  const env = clientEnvironment(stack, last);
  const call = async (...request) => assert.ok((await stack.api(...request)).status < 300, request[1]);

  const ours = await seconds(async () => {
    await call("PUT", "/courses/graphics", {});
    await call(
      "POST",
      "/courses/graphics/roster",
      Buffer.from(["login", ...people.map(({ login }) => login)].join("\n")),
    );
    await inParallel(people, 8, ({ login, publicKey }) => call("POST", `/users/${login}/keys`, { key: publicKey }));
    for (let task = 0; task < TASKS; task++)
      await call("PUT", `/courses/graphics/tasks/task${task}`, { mode: "individual" });
  });
  const firstUse = await timeGit(env, ["ls-remote", `${stack.ssh}/graphics/task0.git`]);
  const secondUse = await timeGit(env, ["ls-remote", `${stack.ssh}/graphics/task0.git`]);

  // One task is made, and its time is counted ten times. The keys are added, and counted, once.
  const gitolite = await startGitolite(bench, stack);
  const keys = await seconds(() => gitolite.addKeys(people));
  const oneTask = await seconds(() => gitolite.configure(people.map(({ login }) => [`task0/${login}`, login])));
  await timeGit(env, ["ls-remote", gitolite.url(`task0/${last.login}`)]);
  return [
    comparison(
      `${people.length} students with keys × ${TASKS} tasks`,
      "s",
      [ours],
      "gitolite, scaled up",
      [keys + oneTask * TASKS],
      { atMost: 0.01 },
    ),
    figure("a first use, which makes the repository, takes longer by", "ms", firstUse - secondUse),
  ];
}
