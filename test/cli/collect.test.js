import assert from "node:assert/strict";
import { once } from "node:events";
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { manifestCsv } from "@coursegit/staff/collect/manifest";
import { parse } from "csv-parse/sync";
import { refused, run, succeeded, until } from "../support/processes.js";
import { minutesFromNow } from "../support/provision.js";
import { useStack } from "../support/stack.js";
import { laptop } from "./laptop.js";

const stack = await useStack();

/** The instructor's computer, collecting one task into `out`. */
function collector({ teacher, task }) {
  const own = laptop(stack, teacher.token);
  const file = (...names) => join(own.home, "out", ...names);
  const read = (...names) => readFileSync(file(...names), "utf8");
  const manifest = () =>
    Object.fromEntries(parse(read("manifest.csv"), { columns: true, bom: true }).map((row) => [row.owner, row]));
  const line = `collect ${task.path} out`;
  const collect = (more = "", options = {}) => own.cli(`${line} ${more}`.trim(), options);
  return { ...own, file, read, manifest, line, collect };
}

async function working(person, task, files) {
  const work = await person.via("https").init(task.path);
  work.send = async (more, ...options) => {
    const commit = await work.commit(more);
    succeeded(await work.push(...options, "HEAD"));
    return commit;
  };
  work.first = await work.send(files);
  return work;
}

/** Puts a `git` in front of the real one, which runs a line of shell first. */
async function watchGit({ home }, line) {
  const real = (await run("sh", ["-c", "command -v git"])).stdout.trim();
  writeFileSync(join(home, "bin/git"), `#!/bin/sh\n${line}\nexec '${real}' "$@"\n`, { mode: 0o755 });
}

test("each owner is collected as of their deadline, and a second run fetches only what changed", async () => {
  const room = await stack.classroom({}, { timezone: "Asia/Tokyo" });
  const { ann, bob, teacher, course, task } = room;
  const [eve, idle] = [await stack.user("eve"), await stack.user("idle")];
  for (const person of [eve, idle]) await course.enrol(person);
  const annWork = await working(ann, task, { "a.c": "in time" });
  const dueAt = new Date((await stack.submission(task, ann.login)).pushedAt);
  await task.set({ dueAt });
  await annWork.must("checkout", "--orphan", "again");
  await annWork.must("branch", "-M", "main");
  const annLate = await annWork.send({ "a.c": "late" }, "--force");
  const bobWork = await working(bob, task, { "b.c": "extended" });
  await stack.api("PUT", `${task.api}/extensions/${bob.login}`, { dueAt: minutesFromNow(60) });
  const eveWork = await working(eve, task, { "e.c": "only late" });
  await stack.api("DELETE", `/courses/${course.name}/members/${eve.login}`);

  const own = collector(room);
  await watchGit(own, 'echo "$*" >> "$HOME/git-calls"');
  const first = succeeded(await own.collect("", { env: { GIT_TRACE_CURL: "1", GIT_DIR: "/nonexistent" } }));
  assert.match(first.stdout, /4 owners, 2 new, 2 missing.*\nLate work of 2 owners/);
  assert.deepEqual([own.read(ann.login, "a.c"), own.read(bob.login, "b.c")], ["in time", "extended"]);
  const facts = ({ login }) => ["commit", "late", "missing", "late_commit"].map((key) => own.manifest()[login][key]);
  assert.deepEqual([ann, bob, eve, idle].map(facts), [
    [annWork.first, "no", "no", annLate],
    [bobWork.first, "no", "no", ""],
    ["", "no", "yes", eveWork.first],
    ["", "no", "yes", ""],
  ]);
  assert.match(own.manifest()[ann.login].pushed_at, /^\d{4}-\d\d-\d\dT[\d:]{8}\+09:00$/);
  assert.equal((await run("grep", ["-r", teacher.token, own.home])).status, 1);
  assert.ok(!(first.stdout + first.stderr).includes(teacher.token));

  writeFileSync(join(own.home, "git-calls"), "");
  const now = await own.json(`${own.line} --at now`);
  assert.deepEqual(
    now.map(({ status }) => status),
    ["updated", "unchanged", "new", "missing"],
  );
  assert.deepEqual([own.read(ann.login, "a.c"), now[0].late, now[0].minutesLate > 0], ["late", true, true]);
  assert.ok(!readFileSync(join(own.home, "git-calls"), "utf8").includes(bob.login));

  writeFileSync(own.file(eve.login, "feedback.txt"), "3 of 10");
  const back = succeeded(await own.collect(`--at ${dueAt.toISOString()}`));
  assert.match(back.stderr, /--at is .*Asia\/Tokyo/);
  assert.deepEqual(readdirSync(own.file()).sort(), [".collect", ".set-aside", ann.login, "manifest.csv"]);
  assert.equal(own.read(".set-aside", `1-${eve.login}`, "feedback.txt"), "3 of 10");
  assert.match(own.manifest()[eve.login].note, /now in \.set-aside/);
  assert.equal(refused(await own.cli(`collect ${(await course.task()).path} out`), /holds the submissions/).status, 2);
});

test("a grader's edits, commits, added files and marks all survive", async () => {
  const room = await stack.classroom();
  const { ann, bob, course, task } = room;
  const [cat, dan] = [await stack.user("cat"), await stack.user("dan")];
  for (const person of [cat, dan]) await course.enrol(person);
  const people = [ann, bob, cat, dan];
  const works = await Promise.all(people.map((one) => working(one, task, { "a.c": "1", ".gitignore": "notes" })));
  const own = collector(room);
  succeeded(await own.collect());

  writeFileSync(own.file(ann.login, "a.c"), "1 // wrong");
  succeeded(await bob.via("https").git(["commit", "--allow-empty", "-m", "Marked"], { cwd: own.file(bob.login) }));
  for (const { login } of [cat, dan]) writeFileSync(own.file(login, "notes"), "good");
  writeFileSync(own.file("manifest.csv"), "owner,mark\n");
  const changes = [{ "b.c": "2" }, { "b.c": "2" }, { ".gitignore": null, notes: "A+" }, { "a.c": "2" }];
  await Promise.all(works.map((work, index) => work.send(changes[index])));

  const { status, stderr } = await own.collect();
  assert.equal(status, 4);
  assert.deepEqual(
    people.map(({ login }) => own.manifest()[login].status),
    ["edited", "edited", "edited", "updated"],
  );
  const kept = [own.read(ann.login, "a.c"), own.read(cat.login, "notes"), own.read(dan.login, "notes")];
  assert.deepEqual([...kept, own.read(dan.login, "a.c")], ["1 // wrong", "good", "good", "2"]);
  assert.match(stderr, /manifest.csv had been changed/);
  assert.equal(own.read(".set-aside/1-manifest.csv"), "owner,mark\n");
});

test("folders follow their owners to new names, also when two swap, and a name's next holder starts afresh", async () => {
  const room = await stack.classroom({ mode: "group" });
  const { ann, bob, course, task } = room;
  const [red, blue] = [await course.group("red", [ann]), await course.group("blue", [bob])];
  for (const person of [ann, bob]) await working(person, task, { "who.txt": person.login });
  const own = collector(room);
  succeeded(await own.collect());
  writeFileSync(own.file("red", "mark.txt"), "9 of 10");

  const rename = (group, name) => stack.update("course_groups", group.id, { name });
  await rename(red, "spare");
  await rename(blue, "red");
  await rename(red, "blue");
  succeeded(await own.collect());
  assert.deepEqual([own.read("blue", "mark.txt"), own.read("blue", "who.txt")], ["9 of 10", ann.login]);
  assert.match(own.read("blue", ".git/config"), /\/blue\.git/);

  await rename(red, "green");
  const rows = await own.json(own.line);
  assert.deepEqual(
    rows.map(({ owner, status, note }) => [owner, status, note]),
    [
      ["green", "unchanged", "Renamed from blue. The folder has moved along."],
      ["red", "unchanged", null],
    ],
  );

  await stack.api("DELETE", `/repos/${(await stack.submission(task, "green")).repoId}`);
  await stack.sql("DELETE FROM course_groups WHERE id = ?", [red.id]);
  await rename(blue, "green");
  succeeded(await own.collect());
  assert.deepEqual([own.read("green", "who.txt"), existsSync(own.file("green", "mark.txt"))], [bob.login, false]);
  assert.match(own.manifest().green.note, /someone else's.*Renamed from red/);
});

test("a folder goes with its task and not with the name, also one that has only the name", async () => {
  const room = await stack.classroom();
  const { ann, course, task } = room;
  await working(ann, task, { "a.c": "1" });
  const own = collector(room);
  succeeded(await own.collect());
  await stack.api("POST", `${task.api}/rename`, { to: "renamed" });
  await stack.api("PUT", task.api, {});
  for (const asReleased of [false, true]) {
    if (asReleased) {
      rmSync(own.file(".collect/task-identity"));
      writeFileSync(own.file(".collect/task"), task.path);
      utimesSync(own.file(".collect/task"), 0, 0);
    }
    refused(await own.collect(), /holds the submissions of another task/);
    assert.equal((await own.json(`collect ${course.name}/renamed out`))[0].status, "unchanged");
    assert.match(own.read(ann.login, ".git/config"), /\/renamed\//);
  }
});

test("a student in no team is named, also under the login of a deleted member, and gets no row", async () => {
  const room = await stack.classroom({ mode: "group" });
  const { ann, bob, course, task } = room;
  await course.group("red", [ann, bob]);
  await working(ann, task, { "a.c": "1" });
  await task.set({ dueAt: new Date() });
  const inNoTeam = async () => (await stack.api("GET", `${task.api}/submissions`)).body.inNoTeam;
  assert.deepEqual(await inNoTeam(), []);
  await stack.api("DELETE", `/users/${bob.login}`);
  const namesake = await stack.user("namesake");
  await stack.update("users", namesake.id, { login: bob.login });
  await course.enrol({ ...namesake, login: bob.login });
  assert.deepEqual(await inNoTeam(), [bob.login]);
  const own = collector(room);
  for (const line of [own.line, `submissions ${task.path}`]) {
    assert.match((await own.must(line)).stderr, new RegExp(`1 student in no team.*: ${bob.login}\\.`));
  }
  assert.deepEqual(Object.keys(own.manifest()), ["red"]);
});

test("a student's files and a group's name run nothing and redirect nothing", async () => {
  const room = await stack.classroom({ mode: "group" });
  const { ann, bob, course, task } = room;
  await course.group("manifest.csv", [ann]);
  await course.group("con", [bob]);
  const own = collector(room);
  const [outside, hooks] = [join(own.home, "outside"), join(own.home, "hooks")];
  for (const folder of [outside, hooks]) mkdirSync(folder);
  writeFileSync(join(hooks, "post-checkout"), `#!/bin/sh\ntouch ${outside}/hook\n`, { mode: 0o755 });
  const config = `[core]\nhooksPath=${hooks}\n[filter "lfs"]\nsmudge=touch ${outside}/filter\n[submodule]\nrecurse=true\n`;
  writeFileSync(join(own.home, ".gitconfig"), config);

  const work = await ann.via("https").init(task.path);
  symlinkSync(outside, join(work.dir, "link"));
  const latin1 = Buffer.from("/caf\xe9.c", "latin1");
  writeFileSync(Buffer.concat([Buffer.from(work.dir), latin1]), "old\n");
  const modules = `[submodule "lib"]\npath = lib\nurl = ${stack.https}/${task.path}/con.git\n`;
  const first = await work.commit({ ".gitattributes": "* filter=lfs eol=crlf\n", ".gitmodules": modules });
  await work.must("update-index", "--add", "--cacheinfo", `160000,${first},lib`);
  await work.must("commit", "-m", "Add a submodule");
  succeeded(await work.push());
  await working(bob, task, { "b.c": "b" });

  succeeded(await own.collect());
  const folder = own.file("manifest@csv@");
  assert.ok(lstatSync(join(folder, "link")).isFile());
  assert.deepEqual(readdirSync(join(folder, "lib")), []);
  assert.match(own.manifest()["manifest.csv"].note, /1 submodule .* not pushed/);
  assert.equal(own.manifest().con.note, "");
  assert.equal(readFileSync(Buffer.concat([Buffer.from(folder), latin1]), "utf8"), "old\n");
  assert.deepEqual([own.manifest().con.folder, own.manifest().con.members], ["con@", bob.login]);

  const before = own.manifest()["manifest.csv"];
  succeeded(await own.collect());
  assert.deepEqual(own.manifest()["manifest.csv"], { ...before, status: "unchanged" });

  await work.commit({ link: null, "link/planted": "x" });
  succeeded(await work.push());
  succeeded(await own.collect());
  assert.equal(own.read("manifest@csv@/link/planted"), "x");
  assert.deepEqual(readdirSync(outside), []);
});

test("submissions that cannot be written fail alone, and show in the manifest and the exit status", async () => {
  const room = await stack.classroom();
  const { ann, bob, course, task } = room;
  const [cat, dan] = [await stack.user("cat"), await stack.user("dan")];
  for (const person of [cat, dan]) await course.enrol(person);
  async function pushTree(person, levels) {
    const client = person.via("https");
    const work = await client.init(task.path);
    const git = async (input, ...args) => succeeded(await client.git(args, { cwd: work.dir, input })).stdout.trim();
    let entry = `100644 blob ${await git("x", "hash-object", "-w", "--stdin")}`;
    for (const names of levels) {
      entry = `040000 tree ${await git(names.map((name) => `${entry}\t${name}\n`).join(""), "mktree")}`;
    }
    succeeded(await work.push(`${await work.must("commit-tree", "-m", "Odd", entry.slice(-40))}:refs/heads/main`));
  }
  const sixty = Array.from({ length: 60 }, (_, number) => number);
  await Promise.all([
    pushTree(ann, [[`;=1+1,${"n".repeat(300)}`]]),
    pushTree(bob, [sixty, sixty, sixty]),
    ...[cat, dan].map((person) => working(person, task, { "a.c": "fine" })),
  ]);
  const own = collector(room);
  mkdirSync(own.file(cat.login), { recursive: true });

  assert.equal((await own.collect("--jobs 1")).status, 4);
  const [long, vast, blocked, fine] = Object.values(own.manifest());
  assert.deepEqual(
    [long, vast, blocked, fine].map(({ status }) => status),
    ["failed", "failed", "failed", "new"],
  );
  assert.match(`${long.note} ${vast.note} ${blocked.note}`, /too long.*over 200000 files.*in the way/);
  assert.ok(!existsSync(own.file(ann.login)) && !own.read("manifest.csv").includes(";"));
});

test("a run that is interrupted, or killed half-way through an update, is resumed", async () => {
  const room = await stack.classroom();
  const { ann, bob, task } = room;
  const [annWork] = await Promise.all([ann, bob].map((person) => working(person, task, { "a.c": "1" })));
  const own = collector(room);
  const statuses = () => Object.values(own.manifest()).map(({ status }) => status);

  await watchGit(own, `case "$*" in *fetch*${bob.login}*) touch "$HOME/stuck"; exec sleep 300;; esac`);
  const running = own.start(`${own.line} --jobs 1`);
  await until("the second fetch", () => existsSync(join(own.home, "stuck")));
  refused(await own.collect(), /Another collect is at work/);
  running.kill("SIGINT");
  assert.equal((await once(running, "close"))[0], 130);
  assert.deepEqual([statuses(), existsSync(own.file(bob.login))], [["new", "failed"], false]);

  await annWork.send({ "a.c": "2" });
  await watchGit(own, 'case "$*" in *checkout*) echo half > "$2/a.c"; kill -9 $PPID; exit;; esac');
  assert.equal((await own.collect("--jobs 1")).status, null);
  await watchGit(own, "");
  succeeded(await own.collect());
  assert.deepEqual([own.read(ann.login, "a.c"), own.read(bob.login, "a.c")], ["2", "1"]);
  assert.equal(own.read(".set-aside", `1-${ann.login}`, "a.c"), "half\n");
});

test("no cell of the manifest is a formula, and none turns into a number or a date", () => {
  const guarded = ["=1+1", "+1", "-1", "@SUM(A1)", "00123", "1e5", "1".repeat(40), "1.10", "3-4", "mar1", "true"];
  const plain = ["maria2", "may", "ann", "4f2a9c1", 'a "b", c'];
  const blank = { members: ["00123"], commit: null, pushedAt: null, late: false, minutesLate: 7, missing: true };
  const rest = { dueAt: null, lateCommit: null, latePushedAt: null, folder: null, status: "missing", note: null };
  const added = { state: "missing", notes: [], people: [] };
  const csv = manifestCsv(
    [...guarded, ...plain].map((owner) => ({ owner, ...blank, ...rest, ...added })),
    "UTC",
  );
  assert.ok(csv.startsWith("\ufeffowner,members,commit,"));
  const rows = parse(csv, { columns: true, bom: true });
  assert.deepEqual(
    rows.map(({ owner }) => owner),
    [...guarded.map((text) => `'${text}`), ...plain],
  );
  assert.deepEqual([rows[0].members, rows[0].minutes_late], ["'00123", "7"]);
});
