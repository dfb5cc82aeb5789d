// Which commit is the submission: the default branch, and the staff's last word.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertHas, calls } from "../api/calls.js";
import { laptop } from "../cli/laptop.js";
import { zipOf } from "../content/zips.js";
import { examples } from "../printed/excerpts.js";
import { run, succeeded } from "../support/processes.js";
import { minutesFromNow } from "../support/provision.js";
import { onBothTransports, openStack, useStack } from "../support/stack.js";
import { kinds, sameEverywhere } from "./views.js";

const stack = await useStack({}, { shareLogins: true });
const { ok, problem, snapshot } = calls(stack);
const record = () => stack.sql("SELECT * FROM pushes ORDER BY id");

/** Gives a function that pushes a new commit to a branch. */
async function pusher(person, path, via = "https") {
  const work = await person.via(via).init(path);
  return async (branch) => {
    const commit = await work.commit();
    succeeded(await work.push(`+HEAD:refs/heads/${branch}`));
    return commit;
  };
}

onBothTransports("a trial branch gives way to master and then main, and the deadline's commit stays", async (via) => {
  const { ann, task } = await stack.classroom();
  const push = await pusher(ann, task.path, via);
  const standing = async () => [await ann.via(via).head(task.path), (await stack.submission(task, ann.login)).commit];
  const trial = await push("test");
  await push("other");
  assert.deepEqual(await standing(), [trial, trial]);
  const master = await push("master");
  assert.deepEqual(await standing(), [master, master]);
  await task.set({ dueAt: new Date() });
  const main = await push("main");
  await push("master");
  assert.deepEqual(await standing(), [main, main]);
  assertHas(await stack.submission(task, ann.login, "due"), { commit: master, state: "on-time-then-late" });
});

test("a push by staff never chooses a student's branch", async () => {
  const { ann, bob, teacher, task } = await stack.classroom();
  await (await pusher(teacher, `${task.path}/${ann.login}`))("feedback");
  const anns = await (await pusher(ann, task.path))("main");
  assertHas(await stack.submission(task, ann.login), { commit: anns, notes: [] });
  const bobs = await (await pusher(bob, task.path))("master");
  await (await pusher(teacher, `${task.path}/${bob.login}`))("main");
  assert.equal(await bob.via("https").head(task.path), bobs);
});

test("a source's master gives way to main, and no student takes the class off the staff's branch", async () => {
  const { ann, teacher, course, task } = await stack.classroom();
  const push = await pusher(teacher, task.path);
  await push("master");
  const real = await push("main");
  assert.equal(await teacher.via("https").head(task.path), real);

  const shared = await course.task({ mode: "shared", studentsWrite: true });
  const given = await (await pusher(teacher, shared.path))("master");
  await (await pusher(ann, shared.path))("main");
  assert.equal(await ann.via("https").head(shared.path), given);
});

test("staff choose the branch that counts, which mends a repository and leaves the record alone", async () => {
  const room = await stack.classroom();
  const { ann, teacher, course, task } = room;
  await (await pusher(teacher, `${task.path}/${ann.login}`))("feedback");
  // As an earlier release left it.
  const { id, dir } = await stack.repoOf(task, ann);
  succeeded(await run("git", ["-C", dir, "symbolic-ref", "HEAD", "refs/heads/feedback"]));
  const push = await pusher(ann, task.path);
  const inTime = await push("dev");
  await task.set({ dueAt: new Date() });
  const late = await push("dev");
  assert.deepEqual(kinds(await stack.submission(task, ann.login)), ["other-branch", "staff-work"]);

  const [before, pushes] = [await snapshot(), await record()];
  for (const [defaultBranch, status, why] of [
    ["deve", 404, /has no branch deve/],
    ["../x", 400, /not the name of a branch/],
    ["starter", 400, /holds the starter code/],
  ]) {
    await problem(status, why, "PUT", `/repos/${id}`, { defaultBranch, public: true }, teacher.token);
  }
  assert.equal(await snapshot(), before);

  const [command] = examples(stack, "docs/teachers/submissions.md", "The default branch");
  const own = laptop(stack, teacher.token);
  const { stdout } = succeeded(await own.bash(command.replace("graphics/task1/ann", `${task.path}/${ann.login}`)));
  assert.match(stdout, /default branch +dev\nbranch chosen +yes/);
  assert.deepEqual(await record(), pushes);
  assert.match(
    (await ok("GET", `/audit?course=${course.name}&kind=change`)).items.at(-1).detail,
    /"defaultBranch":"dev"/,
  );

  const shown = await sameEverywhere(stack, room, ann);
  assertHas(shown, { commit: late, late: true, state: "on-time-then-late" });
  assertHas(shown.manifest, { commit: inTime, late: "no", late_commit: late });
  assert.deepEqual(kinds(shown), ["chosen-branch"]);
  await push("main");
  assert.deepEqual(
    [await ann.via("https").head(task.path), (await stack.submission(task, ann.login)).commit],
    [late, late],
  );
});

test("work that came by mail is accepted for every moment, and a later push is told so", async () => {
  const room = await stack.classroom({ dueAt: minutesFromNow(-60) });
  const { ann, teacher, course, task } = room;
  const own = laptop(stack, teacher.token);
  writeFileSync(join(own.home, "by-mail.zip"), zipOf({ "a.c": "mailed" }));
  const [upload, accept, unaccept] = examples(stack, "docs/teachers/submissions.md", "Accepting a commit")[0]
    .replaceAll("graphics/task1", task.path)
    .replaceAll(/\bann\b/g, ann.login)
    .split("\n");
  succeeded(await own.bash(upload));
  const mailed = await ann.via("https").head(task.path, "by-mail");
  const waiting = await stack.submission(task, ann.login);
  assert.deepEqual([waiting.state, kinds(waiting)], ["missing", ["staff-work"]]);

  const pushes = await record();
  succeeded(await own.bash(accept));
  assert.deepEqual(await record(), pushes);
  for (const at of [undefined, "due", "2001-01-01T00:00:00Z"]) {
    assertHas(await stack.submission(task, ann.login, at), { commit: mailed, late: false, pushedBy: teacher.login });
  }

  const work = await ann.via("https").init(task.path);
  const later = await work.commit();
  const { stderr } = succeeded(await work.push());
  assert.match(stderr, /Staff have accepted \w{7} as your submission/);
  assert.doesNotMatch(stderr, /: (late|on time)/);
  const shown = await sameEverywhere(stack, room, ann);
  assert.deepEqual([shown.state, shown.manifest.commit], ["accepted", mailed]);
  assert.deepEqual(kinds(shown), ["accepted", "pushed-after-acceptance"]);
  assert.match(shown.notes[0].text, new RegExp(`^${teacher.login} accepted .*Sent by mail`));

  succeeded(await own.bash(unaccept));
  assertHas(await stack.submission(task, ann.login), { commit: later, state: "late", notes: [] });
  const { items } = await ok("GET", `/audit?course=${course.name}&kind=change`);
  assert.deepEqual(
    items.slice(-2).map(({ action, actor }) => `${actor} ${action}`),
    [`${teacher.login} accept commit`, `${teacher.login} take back acceptance`],
  );
});

test("only a commit of the owner's repository is accepted, with a reason", async () => {
  const { ann, bob, course, task } = await stack.classroom();
  const idle = await stack.user("idle");
  await course.enrol(idle);
  const [anns, bobs] = [await ann.via("https").push(task.path), await bob.via("https").push(task.path)];
  const before = await snapshot();
  for (const [owner, commit, reason, status, why] of [
    [ann.login, bobs, "Why", 404, /has no commit/],
    [ann.login, "--all", "Why", 404, /has no commit/],
    [ann.login, "", "Why", 404, /has no commit/],
    [ann.login, anns, " ", 400, /reason is empty/],
    [idle.login, anns, "Why", 404, /uploaded there first/],
    ["nobody", anns, "Why", 404, /has no student nobody/],
  ]) {
    await problem(status, why, "PUT", `${task.api}/submissions/${owner}`, { commit, reason });
  }
  await problem(404, /No commit of/, "DELETE", `${task.api}/submissions/${ann.login}`);
  assert.equal(await snapshot(), before);
});

test("an accepted commit is one student's in a shared repository, and outlives gc and a restore", async (t) => {
  const { ann, bob, task } = await stack.classroom({ mode: "shared", studentsWrite: true });
  await ann.via("https").push(task.path);
  const dir = join(stack.repoRoot, `${(await stack.submission(task, ann.login)).repoId}.git`);
  const git = async (...args) => succeeded(await ann.via("https").git(["-C", dir, ...args])).stdout.trim();
  const adrift = await git("commit-tree", "-m", "On no branch", "main^{tree}");
  await ok("PUT", `${task.api}/submissions/${bob.login}`, { commit: adrift.slice(0, 8), reason: "Pair work" });
  await git("gc", "--quiet", "--prune=now");

  const [backup, target] = [join(stack.scratch, "backup"), await openStack()];
  t.after(() => target.close());
  succeeded(await stack.cli(["backup", backup]));
  succeeded(await target.cli(["restore", backup]));
  assertHas(await target.submission(task, bob.login), { commit: adrift, state: "accepted", ref: null });
  assert.equal((await target.submission(task, ann.login)).state, "on-time");
  const client = target.client("https", { name: bob.login, secret: bob.token });
  await (await client.init(task.path)).must("fetch", "origin", adrift);
});
