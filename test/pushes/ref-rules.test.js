import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { test } from "node:test";
import { followRefusal } from "../support/printed-commands.js";
import { refused, succeeded } from "../support/processes.js";
import { onBothTransports, useStack } from "../support/stack.js";

const stack = await useStack({}, { shareLogins: true });
const ALL = { onCreate: true, onUpdate: true, onRewind: true, onDelete: true };

onBothTransports("a task's rule stops rewinds and deletions, and one bad ref refuses the whole push", async (via) => {
  const { ann, teacher, task } = await stack.classroom();
  await stack.insert("ref_rules", {
    taskId: task.id,
    effect: "deny",
    pattern: "refs/*",
    role: "student",
    onRewind: true,
    onDelete: true,
  });
  const work = await ann.via(via).clone(task.path);
  await work.commit();
  await work.must("tag", "v1");
  const commit = await work.commit();
  succeeded(await work.push("HEAD", "HEAD:refs/heads/side", "v1"));
  refused(
    await work.push("--force", "HEAD:refs/heads/a-fine-one", "HEAD~:main"),
    /may not rewind refs\/heads\/main: the rule "deny rewind, delete on refs\/\* for students" forbids it\.\s.*without --force/s,
  );
  refused(
    await work.push(":side", "+HEAD:refs/tags/v1"),
    /(?=.*may not delete refs\/heads\/side)(?=.*may not rewind refs\/tags\/v1)/s,
  );
  assert.equal(await ann.via(via).head(task.path, "a-fine-one"), null);
  assert.equal(await ann.via(via).head(task.path), commit);
  assert.equal((await stack.sql("SELECT 1 FROM pushes WHERE task_id = ?", [task.id])).length, 3);
  succeeded(
    await teacher.via(via).git(["push", teacher.via(via).url(`${task.path}/${ann.login}`), ":side"], { cwd: work.dir }),
  );
});

onBothTransports(
  "the first rule that fits decides, for a user or a group, and a repository's come first",
  async (via) => {
    const { ann, bob, course, task } = await stack.classroom({ mode: "shared", studentsWrite: true });
    const red = await course.group("red", [ann]);
    await stack.insert("ref_rules", { taskId: task.id, position: 2, effect: "deny", pattern: "release/*", ...ALL });
    await stack.insert("ref_rules", {
      taskId: task.id,
      position: 1,
      effect: "allow",
      pattern: "release/*",
      groupId: red.id,
      ...ALL,
    });
    const [anns, bobs] = [await ann.via(via).init(task.path), await bob.via(via).init(task.path)];
    await Promise.all([anns.commit(), bobs.commit()]);
    succeeded(await anns.push("HEAD:refs/heads/release/1"));
    refused(await bobs.push("HEAD:refs/heads/release/2"), /may not create refs\/heads\/release\/2/);
    const [{ id }] = await stack.sql("SELECT id FROM repos WHERE task_id = ?", [task.id]);
    await stack.insert("ref_rules", {
      repoId: id,
      position: 9,
      effect: "allow",
      pattern: "refs/heads/release/{login}",
      userId: bob.id,
      onCreate: true,
    });
    succeeded(await bobs.push(`HEAD:refs/heads/release/${bob.login}`));
    await bobs.commit();
    refused(await bobs.push(`HEAD:refs/heads/release/${bob.login}`), /may not update/);
  },
);

onBothTransports("readers push their personal branches, and nobody else's", async (via) => {
  const { ann, bob, teacher, task } = await stack.classroom({ mode: "shared", personalBranches: true });
  const notes = await teacher.via(via).push(task.path);
  const work = await ann.via(via).clone(task.path);
  await work.commit();
  succeeded(await work.push(`HEAD:refs/heads/personal/${ann.login}/idea`));
  refused(await work.push(), /only your personal branches/);
  await task.set({ studentsWrite: true });
  refused(
    await work.push(`HEAD:refs/heads/personal/${bob.login}/idea`),
    /personal branches belong to the user that they name/,
  );
  refused(await work.push(`HEAD:refs/heads/personal/${ann.login}0/idea`), /personal branches belong/);
  assert.equal(await bob.via(via).head(task.path), notes);
});

onBothTransports("students cannot change a protected path, but can merge a starter update that does", async (via) => {
  const { ann, teacher, task } = await stack.classroom({ protectedPaths: "tests/\nMakefile" });
  await teacher.via(via).push(task.path, { "tests/a.sh": "one", Makefile: "all:", "main.c": "" });
  await stack.publish(task);
  const work = await ann.via(via).clone(task.path);
  const honest = await work.commit({ "main.c": "int main;" });
  succeeded(await work.push());
  for (const [files, ref] of [
    [{ "tests/a.sh": "exit 0" }, "main"],
    [{ Makefile: null }, "main"],
    [{ "tests/né w.sh": "" }, "refs/heads/side"],
  ]) {
    await work.commit(files);
    refused(await work.push(`HEAD:${ref}`), new RegExp(`changes ${Object.keys(files)[0]}, a protected path`));
    await work.must("reset", "--hard", honest);
  }

  await teacher.via(via).push(task.path, { "tests/a.sh": "two", "tests/b.sh": "new" });
  await stack.publish(task);
  await work.must("pull", "--no-rebase", "--no-edit", "origin", "starter");
  await work.commit({ "tests/b.sh": "slipped in after the merge" });
  refused(await work.push(), /changes tests\/b\.sh/);
  await work.must("reset", "--hard", "HEAD~");
  succeeded(await work.push());
  await work.commit({ "tests/a.sh": "one" });
  await followRefusal(ann.via(via), work, [], /changes tests\/a\.sh/);
  succeeded(await work.push());
  await teacher.via(via).push(`${task.path}/${ann.login}`, { "tests/extra.sh": "by staff" });
});

onBothTransports("limits on a file, a push and a repository name what is too large", async (via) => {
  const { ann, task } = await stack.classroom({ maxFileBytes: 100_000, maxPushBytes: 150_000, maxRepoBytes: 250_000 });
  const work = await ann.via(via).clone(task.path);
  const small = await work.commit({ a: randomBytes(100_000) });
  succeeded(await work.push());
  await work.commit({ "data/big file.bin": Buffer.alloc(2_000_000) });
  await work.commit({ "data/big file.bin": null });
  refused(await work.push(), /the file data\/big file\.bin is 2 MB, over the limit of 100 kB/);
  await work.must("reset", "--hard", small);
  await work.commit({ b: randomBytes(90_000) });
  await work.commit({ c: randomBytes(90_000) });
  refused(await work.push(), /this push is 180\.\d kB, over the limit of 150 kB/);
  succeeded(await work.push("HEAD~:main"));
  refused(await work.push(), /the repository is 28\d(\.\d)? kB, over the limit of 250 kB/);
});

onBothTransports(
  "the server's own refs, and the default branch, are not a student's to remove or forge",
  async (via) => {
    const { ann, task } = await stack.classroom();
    const work = await ann.via(via).clone(task.path);
    const commit = await work.commit();
    succeeded(await work.push());
    await work.commit();
    refused(
      await work.push(`HEAD:refs/replace/${commit}`, "HEAD:refs/tags/starter", ":main"),
      /(?=.*reserved for the server)(?=.*kept for the published starter)(?=.*cannot be deleted)/s,
    );
    refused(await work.push(`HEAD:refs/heads/${"long/".repeat(60)}x`), /longer than 255 bytes/);
  },
);

test("explain names the repository, the verdict and the rule, for refs and times too", async () => {
  const times = { dueAt: new Date("2099-03-06T22:59:00Z"), closesAt: new Date("2099-03-08T22:59:00Z") };
  const { ann, bob, task } = await stack.classroom(times, { timezone: "Europe/Berlin" });
  await stack.insert("ref_rules", { taskId: task.id, effect: "deny", pattern: "main", onRewind: true });
  const explain = async (...args) => succeeded(await stack.cli(["explain", ...args])).stdout;
  const late = await explain(ann.email, `${task.path}.git`, "--ref", "main", "--at", "2099-03-07 00:00");
  assert.match(late, new RegExp(`repository +${task.path}/${ann.login} \\(made on first use\\)`));
  assert.match(late, /write +allowed: students read and write their own repository\n +a push is marked late/);
  assert.match(late, /update +allowed: .*\n +rewind +refused: .*"deny rewind on main for everyone"/);
  assert.equal(await stack.repoOf(task, ann), undefined);
  assert.match(
    await explain(ann.login, task.path, "--at", "2099-03-09"),
    /read +allowed.*\nwrite +refused: students cannot push after closesAt/,
  );
  assert.match(await explain(bob.login, `${task.path}/${ann.login}`), /read +refused: no role or acl row gives access/);
  refused(await stack.cli(["explain", "nobody", task.path]), /There is no user nobody/);
});
