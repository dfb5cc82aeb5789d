// What coursegit is for: students paste the URL from their home page, and then use git all day.
import assert from "node:assert/strict";
import { test } from "node:test";
import { computer } from "../printed/computer.js";
import { copiedFrom } from "../printed/excerpts.js";
import { minutesFromNow } from "../support/provision.js";
import { recordFaults } from "../support/record.js";
import { useStack } from "../support/stack.js";
import { signedIn } from "../web/visitor.js";

const ROUNDS = 30;
const stack = await useStack();

/** Each round pushes from a fresh clone, and pulls that push into the first one. It prints what the pull brought. */
const dayOfWork = (url, folder) => `
  git clone -q ${url} ${folder}
  for round in $(seq ${ROUNDS}); do
    git clone -q ${url} fresh
    echo "$LOGIN" >>fresh/work.txt
    git -C fresh -c user.name=Student -c user.email=student@uni.example commit -qam "Round $round"
    git -C fresh push -q
    rm -rf fresh
    git -C ${folder} pull -q
    git -C ${folder} rev-parse HEAD
  done`;

test("two students paste the same URL, and each clones, pulls and pushes thirty times over HTTPS and over SSH", async () => {
  const students = [
    await stack.user("ann", { password: "ann's own password" }),
    await stack.user("bob", { password: "bob's own password" }),
  ];
  const teacher = await stack.user("teacher");
  const course = await stack.course({ students, instructors: [teacher] });
  const task = await course.task({ dueAt: minutesFromNow(600) });
  await teacher.via("https").push(`${task.path}/_source`, { "work.txt": "starter\n" });
  const starter = await stack.publish(task);

  async function study(student) {
    const { login, password } = student;
    const home = await (await signedIn(stack, student, password)).open("/");
    const [[https], [ssh]] = [copiedFrom(home, /^https:/), copiedFrom(home, /^ssh:/)];
    const own = computer(stack, student);
    const overHttps = await own.must(dayOfWork(https, "by-https"));
    const overSsh = await own.must(dayOfWork(ssh, "by-ssh"));

    const prompts = own.read("prompts").trim().split("\n");
    assert.equal(prompts.filter((prompt) => prompt.startsWith("Password")).length, 1 + 3 * ROUNDS);
    assert.equal(own.read("by-ssh/work.txt"), `starter\n${`${login}\n`.repeat(2 * ROUNDS)}`);
    const record = await stack.sql("SELECT * FROM pushes WHERE login = ? ORDER BY id", [login]);
    const { id } = await stack.repoOf(task, student);
    for (const [transport, { stdout, stderr }] of Object.entries({ http: overHttps, ssh: overSsh })) {
      const pulled = stdout.trim().split("\n");
      assert.equal(new Set(pulled).size, ROUNDS);
      assert.deepEqual(
        record.filter((row) => row.transport === transport).map((row) => [row.repo_id, row.after_commit]),
        pulled.map((commit) => [id, commit]),
      );
      assert.equal(stderr.split(`Saved in ${task.path}/${login}: main at`).length - 1, ROUNDS);
    }

    const later = await (await signedIn(stack, student, password)).open("/");
    assert.match(later.text, new RegExp(`On time.*Received ${record.at(-1).after_commit.slice(0, 7)} from ${login}`));
    // The page puts the student's own login in front of the host, which spares git a question.
    return { https: https.replace(`//${login}@`, "//"), ssh };
  }

  const [ann, bob] = await Promise.all(students.map(study));
  assert.deepEqual(ann, bob);
  assert.deepEqual(await recordFaults(stack, [starter.commit]), []);
});
