// Nothing odd about a submission is silent, and the student hears it first.
import assert from "node:assert/strict";
import { readFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertHas, calls } from "../api/calls.js";
import { laptop } from "../cli/laptop.js";
import { zipOf } from "../content/zips.js";
import { refused, succeeded } from "../support/processes.js";
import { minutesFromNow } from "../support/provision.js";
import { onBothTransports, useStack } from "../support/stack.js";
import { signedIn } from "../web/visitor.js";
import { follow, kinds, sameEverywhere } from "./views.js";

const stack = await useStack({}, { shareLogins: true });
const { ok } = calls(stack);

onBothTransports("after git init, a push of master is not called on time, and the advice hands it in", async (via) => {
  const room = await stack.classroom({ dueAt: minutesFromNow(60) });
  const { ann, teacher, task } = room;
  await teacher.via("https").push(task.path, { "main.c": "// to do\n", "README.md": "Task\n" });
  await stack.publish(task);
  const client = ann.via(via);
  const work = await client.init(task.path);
  await work.must("switch", "-c", "master");
  await work.commit({ "main.c": "solved\n", main: "a compiled program" });
  const { stderr } = succeeded(await work.push());
  assert.doesNotMatch(stderr, /on time/);
  const before = await (via === "ssh" ? sameEverywhere(stack, room, ann) : stack.submission(task, ann.login));
  assert.deepEqual([before.state, kinds(before)], ["missing", ["other-branch"]]);

  assert.match(await follow(stderr, client, work), /: on time/);
  assertHas(await stack.submission(task, ann.login), { commit: await work.must("rev-parse", "HEAD"), notes: [] });
  assert.deepEqual(
    ["main.c", "README.md"].map((name) => readFileSync(join(work.dir, name), "utf8")),
    ["solved\n", "Task\n"],
  );
});

test("work on dev beside a stub on main is noted until it is merged, and for good if that was late", async () => {
  const { ann, task } = await stack.classroom({ dueAt: minutesFromNow(60) });
  const client = ann.via("https");
  const work = await client.init(task.path);
  const noted = async () => kinds(await stack.submission(task, ann.login));
  await work.commit({ "a.c": "stub" });
  await work.must("branch", "merged");
  await work.commit({ "README.md": "Mine" });
  assert.doesNotMatch(succeeded(await work.push("main", "merged")).stderr, /Only main/);
  await work.must("switch", "-c", "dev");
  await work.commit({ "a.c": "real" });
  succeeded(await work.push());
  assert.deepEqual(await noted(), ["other-branch"]);

  await work.must("switch", "main");
  await work.commit({ "README.md": "Mine, with a name" });
  assert.match(succeeded(await work.push()).stderr, /on time.*Earlier work on the branch dev/s);
  assert.deepEqual(await noted(), ["unmerged-branch"]);

  await work.must("switch", "dev");
  await work.commit({ "a.c": "final" });
  const { stderr } = succeeded(await work.push());
  await task.set({ dueAt: new Date() });
  assert.match(await follow(stderr, client, work), /: late/);
  const { notes } = await stack.submission(task, ann.login);
  assert.match(notes.map(({ text }) => text).join("\n"), /^At the deadline the newest work was on the branch dev.*$/);
  await task.set({ dueAt: minutesFromNow(60) });
  assert.deepEqual(await noted(), []);
});

const publish = (task, files) => ok("POST", `/content/upload?path=${task.path}/_source&publish=true`, zipOf(files));

test("work that is only in a tag is noted by its commit, and the advice hands it in", async () => {
  const { ann, task } = await stack.classroom({ dueAt: minutesFromNow(60) });
  const client = ann.via("https");
  const work = await client.init(task.path);
  for (const [tag, ...options] of [["first"], ["final", "-m", "Annotated"]]) {
    const commit = await work.commit();
    await work.must("tag", ...options, tag);
    const { stderr } = succeeded(await work.push(tag));
    const { notes } = await stack.submission(task, ann.login);
    assert.deepEqual(kinds({ notes }), ["tagged-work"]);
    assert.ok(notes[0].text.startsWith(`The newest work is on the tag ${tag} (${commit.slice(0, 7)},`), notes[0].text);
    assert.match(await follow(stderr, client, work), /: on time/);
    assertHas(await stack.submission(task, ann.login), { commit, notes: [] });
  }
});

test("work that was taken back, and a submission that holds no work, are noted", async () => {
  const { ann, task } = await stack.classroom();
  await publish(task, { "a.c": "to do" });
  const work = await ann.via("https").clone(task.path);
  const starter = await work.must("rev-parse", "HEAD");
  async function push(refs, state, expected) {
    const { stderr } = succeeded(await work.push("--force", ...refs));
    const shown = await stack.submission(task, ann.login);
    assert.deepEqual([shown.state, kinds(shown)], [state, expected]);
    return { stderr, texts: shown.notes.map(({ text }) => text) };
  }
  async function told(refs, state, kind, commit) {
    const { stderr, texts } = await push(refs, state, [kind]);
    assert.ok(texts[0].includes(commit.slice(0, 7)) && stderr.includes(texts[0]), stderr);
  }
  await work.must("tag", "-m", "No work yet", "start");
  const empty = await work.commit({});
  await push(["start", "HEAD:refs/heads/dev"], "missing", ["other-branch"]);
  await told([":dev"], "missing", "taken-back", empty);
  await told(["main"], "on-time", "starter-only", empty);
  const bare = await work.commit({ "a.c": null });
  await told(["main"], "on-time", "no-files", bare);
  await told([`${starter}:main`], "missing", "taken-back", bare);
  const accepted = await ok("PUT", `${task.api}/submissions/${ann.login}`, { commit: starter, reason: "Ill" });
  assert.deepEqual(kinds(accepted), ["accepted", "starter-only"]);
});

test("staff are told who had a withdrawn starter version, and the student is not", async () => {
  const { ann, bob, task } = await stack.classroom();
  await publish(task, { "a.c": "to do", "key.c": "the answer" });
  const work = await ann.via("https").clone(task.path);
  await ok("POST", `${task.api}/withdraw`, { version: 1 });
  await work.commit();
  const { stderr } = succeeded(await work.push());
  await ok("POST", `/content/upload?path=${task.path}`, zipOf({ "a.c": "own" }), bob.token);
  const { notes } = await stack.submission(task, ann.login);
  assert.deepEqual([kinds({ notes }), kinds(await stack.submission(task, bob.login))], [["withdrawn-starter"], []]);
  assert.match(notes[0].text, new RegExp(`^Version 1 .* read by ${ann.login} and is still in this repository`));
  assert.doesNotMatch(stderr + JSON.stringify(await ok("GET", "/user/repos", undefined, ann.token)), /withdrawn/);
});

test("a zipped folder beside protected files gets advice that works, and a warning if it stays on", async () => {
  const { ann, task } = await stack.classroom();
  await publish(task, { "main.py": "to do", "tests/t.py": "1" });
  await ok("PUT", `${task.api}/rules`, { protectedPaths: ["tests/"] });
  const own = laptop(stack, ann.token);
  writeFileSync(join(own.home, "hw.zip"), zipOf({ "hw/main.py": "solved" }));
  const line = `repos upload ${task.path} hw.zip`;
  const options = refused(await own.cli(line), /protected path/).stderr.match(/--\w+/g);
  assert.deepEqual(options, ["--merge", "--unwrap"]);
  assertHas(await own.json(`${line} ${options.join(" ")}`), { unwrapped: "hw", warnings: [] });
  const { warnings } = await ok(
    "POST",
    `/content/upload?path=${task.path}&merge=true`,
    zipOf({ "hw/main.py": "more" }),
    ann.token,
  );
  assert.match(warnings[0], /"hw\/main.py" did not replace "main.py".*set unwrap/);
});

test("a nested repository, a link and a case clash are told to all, and the advice brings the files in", async () => {
  const room = await stack.classroom();
  const { ann, task } = room;
  const client = ann.via("https");
  const [work, inner] = [await client.init(task.path), await client.init(task.path)];
  await inner.commit({ "a.c": "the work" });
  renameSync(inner.dir, join(work.dir, "my project"));
  symlinkSync("/home/ann/data", join(work.dir, "<b>data"));
  await work.commit({ "Main.c": "1", "main.c": "2" });
  const { stderr } = succeeded(await work.push());
  const shown = await sameEverywhere(stack, room, ann);
  assert.deepEqual(kinds(shown), ["nested-repository", "symbolic-link", "case-clash"]);
  for (const { text } of shown.notes) assert.ok(stderr.includes(text), stderr);

  await follow(stderr, client, work);
  const mended = await stack.submission(task, ann.login);
  assert.deepEqual(kinds(mended), ["symbolic-link", "case-clash"]);
  assert.equal(await work.must("show", `${mended.commit}:my project/a.c`), "the work");
});

test("notes name only a few of many, and git is asked about a commit once", async () => {
  const { ann, task } = await stack.classroom();
  const work = await ann.via("https").init(task.path);
  const numbers = [1, 2, 3, 4, 5, 6, 7];
  for (const number of numbers) symlinkSync("x", join(work.dir, `link${number}`));
  await work.commit();
  succeeded(await work.push());
  await work.commit();
  succeeded(await work.push(...numbers.map((number) => `HEAD:refs/heads/try${number}`)));
  const { id, dir } = await stack.repoOf(task, ann);
  // As for a submission from before notes were kept.
  await stack.sql("DELETE FROM commit_contents WHERE repo_id = ?; DELETE FROM commit_ancestry WHERE repo_id = ?", [
    id,
    id,
  ]);
  const first = await stack.submission(task, ann.login);
  assert.deepEqual(kinds(first), [...Array(5).fill("other-branch"), "symbolic-link"]);
  assert.doesNotMatch(JSON.stringify(first.notes), /newest/);
  assert.match(first.notes[5].text, /7 symbolic links: link1, .*link5 and 2 more/);

  renameSync(join(dir, "objects"), join(dir, "away"));
  assert.deepEqual((await stack.submission(task, ann.login)).notes, first.notes);
  await stack.sql("DELETE FROM commit_contents WHERE repo_id = ?", [id]);
  assert.equal(kinds(await stack.submission(task, ann.login)).at(-1), "unchecked");
  renameSync(join(dir, "away"), join(dir, "objects"));
  assert.deepEqual((await stack.submission(task, ann.login)).notes, first.notes);
});

test("a team's notes say who else worked on it, and what became of its members", async () => {
  const room = await stack.classroom({ mode: "group" });
  const { ann, bob, teacher, course, task } = room;
  const [cat, dan] = [await stack.user("cat"), await stack.user("dan")];
  for (const person of [cat, dan]) await course.enrol(person);
  await course.group("red", [ann, bob, cat, dan]);
  await teacher.via("https").push(`${task.path}/red`);
  for (const person of [bob, ann]) await person.via("https").push(task.path);
  await task.set({ dueAt: new Date() });
  const correct = (people) =>
    ok("PUT", `${task.api}/teams/red`, { members: people.map(({ login }) => login), reason: "Bob left" });
  await correct([ann, cat, dan]);
  await ok("DELETE", `/courses/${course.name}/members/${cat.login}`);
  await ok("DELETE", `/users/${dan.login}`);
  const shown = await sameEverywhere(stack, room, ann, "red");
  assert.deepEqual(kinds(shown), ["staff-work", "outsider-work", "team-corrected", "left-course", "deleted-account"]);
  assert.match(shown.manifest.notes, /Bob left\. /);
  assert.match(shown.notes[1].text, new RegExp(`by ${bob.login}, who is not in the team`));
  await correct([]);
  assert.equal(kinds(await stack.submission(task, "red")).at(-1), "no-members");
});

test("a ref that disagrees with the record is noted", async () => {
  const { ann, task } = await stack.classroom();
  const commit = await ann.via("https").push(task.path);
  const { id } = await stack.repoOf(task, ann);
  const [{ last }] = await stack.sql("SELECT MAX(id) AS last FROM pushes");
  await stack.insert("ref_disagreements", { repoId: id, ref: "refs/heads/main", recorded: commit, lastPushId: last });
  const { notes } = await stack.submission(task, ann.login);
  assert.deepEqual(kinds({ notes }), ["ref-disagreement"]);
  assert.match(notes[0].text, /main is absent on the server, but at \w{7} in the push record/);
});

test("both files gain names, addresses and numbers after their released columns, but not for a limited assistant", async () => {
  const room = await stack.classroom({ mode: "group" });
  const { ann, bob, course, task } = room;
  await course.group("red", [ann, bob]);
  await stack.update("users", bob.id, { name: "Bob Novák" });
  await stack.sql("UPDATE members SET student_number = CONCAT('s', user_id) WHERE course_id = ?", [course.id]);
  const { manifest, table } = await sameEverywhere(stack, room, ann, "red");
  const people = {
    names: " | Bob Novák",
    emails: `${ann.email} | ${bob.email}`,
    student_numbers: `s${ann.id} | s${bob.id}`,
  };
  for (const row of [manifest, table]) assertHas(row, people);
  const added = "submission_state notes names emails student_numbers";
  assert.deepEqual(
    [manifest, table].map((row) => Object.keys(row).join(" ")),
    [
      `owner members commit pushed_at late minutes_late missing due_at late_commit late_pushed_at folder status note ${added}`,
      `owner name members state due_at extended commit_at_deadline latest_commit latest_pushed_at repository ${added}`,
    ],
  );

  const tutor = await stack.user("tutor");
  await ok("PUT", `/courses/${course.name}/members/${tutor.login}`, { role: "assistant", tasks: [task.name] });
  const listed = await ok("GET", `${task.api}/submissions`, undefined, tutor.token);
  const csv = (await (await signedIn(stack, tutor)).open(`/-/staff/${task.path}/table.csv`)).bytes;
  for (const seen of [JSON.stringify(listed), String(csv)]) {
    assert.ok(seen.includes(bob.login));
    assert.doesNotMatch(seen, new RegExp(`Novák|uni\\.example|\\bs${bob.id}\\b`));
  }
});
