import assert from "node:assert/strict";
import { chmodSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { laptop } from "../cli/laptop.js";
import { zipOf } from "../content/zips.js";
import { computer } from "../printed/computer.js";
import { examples, restOfLine } from "../printed/excerpts.js";
import { checkedOut, largeFile, lfsApi, lfsClient, TRACK_BIN } from "../support/lfs.js";
import { followRefusal } from "../support/printed-commands.js";
import { refused, run, succeeded } from "../support/processes.js";
import { minutesFromNow } from "../support/provision.js";
import { onBothTransports, useStack } from "../support/stack.js";

const stack = await useStack();
const [ann, bob, eve, teacher] = await Promise.all(["ann", "bob", "eve", "teacher"].map((name) => stack.user(name)));
const LOGO = "art/logo.png";
const BY_ANN = new RegExp(`is locked by ${ann.login}, since .*\\n.*Ask ${ann.login} to unlock it`);

/** Ann and Bob in one team, and Eve in the course. Its repository has `files`, which with `starter` are starter code. */
async function team(files = { [LOGO]: "first" }, { starter = false, ...taskFields } = {}) {
  const course = await stack.course({ students: [ann, bob, eve], instructors: [teacher] });
  const task = await course.task({ mode: "group", ...taskFields });
  const group = await course.group("red", [ann, bob]);
  const path = `${task.path}/red`;
  const upload = (person, to, zip, query = "") =>
    stack.api("POST", `/content/upload?path=${to}&merge=true${query}`, zipOf(zip), person.token);
  const publish = (zip) => upload(teacher, task.path, zip, "&publish=true");
  assert.ok((await (starter ? publish(files) : upload(ann, path, files))).status < 300);
  return {
    ...{ course, task, group, path, publish },
    upload: (person, zip) => upload(person, path, zip),
    lock: (person, file = LOGO) => stack.api("POST", "/locks", { path, file }, person.token),
    unlock: (person, query) => stack.api("DELETE", `/locks?path=${path}&${query}`, undefined, person.token),
    locks: async (person = teacher) =>
      (await stack.api("GET", `/locks?path=${path}`, undefined, person.token)).body.items,
  };
}

function answered({ status, body }, wanted, pattern = /^/) {
  assert.equal(status, wanted, JSON.stringify(body));
  assert.match(body.detail ?? "", pattern);
}

onBothTransports("nobody else changes a locked file, in any way or on any branch", async (via) => {
  const { path, lock, upload } = await team();
  const [hers, his] = [await ann.via(via).clone(path), await bob.via(via).clone(path)];
  answered(await lock(ann), 201);
  answered(await lock(ann, "new [1].txt"), 201);
  const first = await his.must("rev-parse", "HEAD");
  const second = await hers.commit({ [LOGO]: "second" });
  succeeded(await hers.push());
  await his.must("pull");

  const changes = {
    edit: () => his.commit({ [LOGO]: "his" }),
    delete: () => his.commit({ [LOGO]: null }),
    rename: () => his.commit({ [LOGO]: null, "logo.png": "second" }),
    revert: () => his.commit({ [LOGO]: "first" }),
    spelling: () => his.commit({ "Art/LOGO.png": "his" }),
    create: () => his.commit({ "new [1].txt": "his" }),
    mode() {
      chmodSync(join(his.dir, LOGO), 0o755);
      return his.commit({});
    },
  };
  // One push tries them all, each on a new branch.
  for (const [name, change] of Object.entries(changes)) {
    await his.must("checkout", "-q", "-b", name, second);
    await change();
  }
  const all = await his.push("--force", `${first}:refs/heads/main`, "edit:refs/tags/v1", ...Object.keys(changes));
  refused(all, BY_ANN);
  assert.deepEqual(
    [...all.stderr.matchAll(/refs\/\w+\/(\w+) changes a locked file/g)].map(([, name]) => name).sort(),
    ["main", "v1", ...Object.keys(changes)].sort(),
  );
  answered(await upload(bob, { [LOGO]: "zipped" }), 403, /is locked by/);
  answered(await upload(teacher, { [LOGO]: "zipped" }), 403, /is locked by/);

  await his.must("checkout", "-q", "main");
  await his.commit({ [LOGO]: "his", "new [1].txt": "his", "main.c": "int main;" });
  await followRefusal(bob.via(via), his, [], /also changes 1 other locked file/);
  succeeded(await his.push());
  assert.equal(await his.must("diff", "--name-only", second), "main.c");
});

test("a teammate may carry the holder's change, but neither drop it nor bring in an earlier one of their own", async () => {
  const { path, lock } = await team();
  const [hers, his] = [await ann.via("https").clone(path), await bob.via("https").clone(path)];
  const first = await his.must("rev-parse", "HEAD");
  const branch = async (name, files) => {
    await his.must("checkout", "-q", "-b", name, first);
    await his.commit(files);
  };
  await branch("early", { [LOGO]: "before the lock" });
  for (const name of ["merged", "rebased", "picked"]) await branch(name, { [name]: "" });
  succeeded(await his.push("early", "merged", "rebased", "picked"));
  answered(await lock(ann), 201);

  await his.must("checkout", "-q", "early");
  await his.commit({ "notes.txt": "" });
  succeeded(await his.push("early"));
  refused(await his.push("early:main"), BY_ANN);

  const second = await hers.commit({ [LOGO]: "second" });
  await hers.commit({ [LOGO]: "third" });
  succeeded(await hers.push("HEAD:refs/heads/art"));
  await his.must("fetch");
  for (const [name, ...command] of [
    ["main", "merge", "--no-ff", "--no-edit", second],
    ["merged", "merge", "--no-edit", "origin/art"],
    ["rebased", "rebase", "origin/art"],
    ["picked", "cherry-pick", `${first}..origin/art`],
    ["early", "merge", "--no-edit", "-X", "theirs", "origin/art"],
  ]) {
    await his.must("checkout", "-q", name);
    await his.must(...command);
  }
  const created = ["merged:refs/heads/copy", `${first}:refs/heads/old`];
  succeeded(await his.push("--force", "main", "merged", "rebased", "picked", "early", ...created));

  await branch("dropping", { other: "" });
  await his.must("merge", "--no-edit", "-s", "ours", "origin/art");
  refused(await his.push("dropping:art"), BY_ANN);
  refused(await his.push("--force", "main:art"), BY_ANN);
  succeeded(await his.push("--delete", "old"));
});

test("a starter update reaches a locked file, from the server or by a teammate's merge", async () => {
  const { path, lock, publish } = await team(
    { [LOGO]: "first", "tests/a.py": "" },
    { starter: true, protectedPaths: "tests/" },
  );
  answered(await lock(ann), 201);
  answered(await lock(ann, "tests/a.py"), 403, /protected path/);
  await publish({ [LOGO]: "second" });
  const his = await bob.via("https").clone(path);
  assert.equal(await his.must("show", `HEAD:${LOGO}`), "second");
  await his.commit();
  succeeded(await his.push());
  await publish({ [LOGO]: "third" });
  await his.must("pull", "--no-rebase", "--no-edit", "origin", "starter");
  assert.equal(await his.must("show", `HEAD:${LOGO}`), "third");
  succeeded(await his.push());
});

test("files are locked, listed and unlocked over SSH, also while the gate is stopped", async () => {
  const file = "art/žluťoučký kůň.png";
  const { course, task, path } = await team({ [file]: "first" });
  const [asAnn, asBob, asEve, asTeacher] = [ann, bob, eve, teacher].map(
    (person) =>
      (...words) =>
        person.via("ssh").ssh(words),
  );
  const his = await bob.via("ssh").clone(path);
  await his.commit({ [file]: "his" });
  await stack.without("service", async () => {
    const locked = succeeded(await asAnn("lock", `${task.path}.git`, `./art//žluťoučký kůň.png`));
    assert.deepEqual([locked.stdout, locked.stderr], [`Locked ${file} in ${path}.\n`, ""]);
    assert.match(succeeded(await asBob("locks", task.path)).stdout, new RegExp(`^${ann.login} .* ${file}\n$`));
    refused(await his.push(), BY_ANN);
  });
  refused(await asBob("lock", bob.via("ssh").url(path), `'${file.toUpperCase().normalize("NFD")}'`), BY_ANN);
  refused(await asBob("unlock", task.path, file, "--force"), BY_ANN);
  refused(await asEve("locks", path), /There is no repository/);
  refused(await asAnn("lock", path, "art"), /is a folder/);
  refused(await asAnn("lock", path), /Write it as: lock REPO FILE/);
  assert.match(succeeded(await asAnn("lock", path, "typo.png")).stderr, /check the spelling/);
  succeeded(await asAnn("unlock", path, "typo.png"));
  refused(await asTeacher("unlock", path, file), /add --force/);
  assert.match(succeeded(await asTeacher("unlock", "--force", path, file)).stdout, /which ann\d+ had locked/);
  succeeded(await his.push());

  const rows = await stack.sql(
    "SELECT actor, action, detail FROM audit_log WHERE course_id = ? AND action LIKE '%lock file' ORDER BY id",
    [course.id],
  );
  assert.deepEqual(
    rows.map(({ actor, action, detail }) => [actor, action, JSON.parse(detail).path]),
    [
      [ann.login, "lock file", file],
      [ann.login, "lock file", "typo.png"],
      [ann.login, "unlock file", "typo.png"],
      [teacher.login, "unlock file", file],
    ],
  );
});

test("a lock stops nobody once its holder may not push", async () => {
  const { course, task, group, lock, unlock, locks, upload } = await team();
  const leavers = {
    left: ({ id }) => stack.sql("DELETE FROM group_members WHERE user_id = ?", [id]),
    disabled: ({ id }) => stack.update("users", id, { disabled: true }),
    deleted: ({ id }) => stack.sql("DELETE FROM users WHERE id = ?", [id]),
  };
  for (const [file, leave] of Object.entries(leavers)) {
    const holder = await stack.user(file);
    await course.enrol(holder);
    await stack.insert("group_members", { groupId: group.id, userId: holder.id });
    answered(await lock(holder, file), 201);
    answered(await upload(bob, { [file]: "his" }), 403, /is locked by/);
    await leave(holder);
    assert.ok((await upload(bob, { [file]: "his" })).status < 300);
  }
  const states = async () => (await locks()).map(({ file, active }) => `${file} ${active}`);
  assert.deepEqual(await states(), ["left false", "disabled false"]);
  answered(await lock(bob, "left"), 201);
  answered(await unlock(bob, "file=disabled"), 204);
  assert.deepEqual(await states(), ["left true"]);

  await task.set({ closesAt: minutesFromNow(-1) });
  answered(await lock(ann), 403, /has closed, so its files cannot be locked/);
  assert.ok((await upload(teacher, { left: "feedback" })).status < 300);
  answered(await unlock(bob, "file=left"), 204);
});

test("only someone who may push everywhere takes a lock, and of two at once only one", async () => {
  const { course, lock, unlock, locks } = await team();
  const shared = await course.task({ mode: "shared", personalBranches: true });
  answered(await stack.api("POST", "/locks", { path: shared.path, file: LOGO }, eve.token), 403, /personal branches/);
  answered(await lock(eve), 404);
  answered(await lock({ token: stack.adminToken }), 400, /Only a user can hold a lock/);
  const readOnly = { token: await ann.addToken({ access: "read" }) };
  answered(await lock(readOnly), 403, /can only read/);

  const race = await Promise.all([lock(ann), lock(bob, LOGO.toUpperCase())]);
  assert.deepEqual(race.map(({ status }) => status).sort(), [201, 409]);
  assert.equal((await locks()).length, 1);
  answered(await lock(ann, "a"), 201);
  answered(await lock(ann, "/a"), 200);
  answered(await unlock(readOnly, "file=a"), 403, /can only read/);
  answered(await unlock(ann, "file=b"), 404, /"b" is not locked/);
});

test("a lock's path, and the number of locks, have limits", async () => {
  const { path, lock, unlock, locks } = await team();
  for (const file of ["", ".", "a/", "../a", "a\nb", "a\u001b[2J", "\ud800", "é".repeat(351)]) {
    answered(await lock(ann, file), 400, /is not the path of a file/);
  }
  answered(await lock(ann, "é".repeat(350)), 201);
  const [repo] = (await stack.api("GET", `/repos?path=${path}`)).body.items;
  const add = (person, count) =>
    stack.sql("INSERT INTO file_locks (repo_id, user_id, path) VALUES ?", [
      Array.from({ length: count }, (_, n) => [repo.id, person.id, `${person.login}/${n}`]),
    ]);
  await add(ann, 198);
  answered(await lock(ann, "last"), 201);
  answered(await lock(ann), 409, /holds 200 locks/);
  await add(teacher, 1800);
  answered(await lock(bob), 409, /has 2000 locks/);
  answered(await unlock(bob, `user=${ann.login}&force=true`), 403, /is locked by/);
  answered(await unlock(teacher, `user=${ann.login}&force=true`), 204);
  assert.equal((await locks())[0].user, teacher.login);
});

test("locks that a backend writes by SQL hold, show in explain, and go with their repository", async () => {
  const repo = await stack.repo({ writers: [ann, bob] });
  for (const path of ["./a", "../b"]) await stack.insert("file_locks", { repoId: repo.id, userId: ann.id, path });
  const upload = () => stack.api("POST", `/content/upload?repo=${repo.id}`, zipOf({ a: "" }), bob.token);
  answered(await upload(), 403, /is locked by .* whoever manages the repository/);
  assert.match(succeeded(await stack.cli(["explain", bob.login, repo.path])).stdout, /^locked +\.\/a, by ann/m);
  assert.match((await stack.cli(["doctor"])).stdout, /file_locks\.path is not valid/);

  answered(await stack.api("DELETE", `/repos/${repo.id}`), 204);
  answered(await stack.api("PUT", `/repos/${repo.id}`, { path: repo.path }), 201);
  assert.deepEqual((await stack.api("GET", `/locks?repo=${repo.id}`)).body.items, []);
});

onBothTransports("git-lfs locks, lists, verifies and unlocks", async (via) => {
  const file = "art/žlutý kůň.bin";
  const { task, path } = await team(TRACK_BIN);
  const clone = (person, name) => lfsClient(stack, via, person).clone(name);
  const [hers, his, staffs] = [await clone(ann, task.path), await clone(bob, task.path), await clone(teacher, path)];
  await hers.commit({ [file]: largeFile().bytes });
  await hers.must("lfs", "lock", file);
  succeeded(await hers.push());
  await his.must("pull");

  refused(await his.git("lfs", "lock", file), BY_ANN);
  refused(await his.git("lfs", "unlock", "--force", file), BY_ANN);
  await his.must("lfs", "lock", ".gitattributes");
  const { ours, theirs } = JSON.parse(await his.must("lfs", "locks", "--verify", "--json"));
  assert.deepEqual(
    [ours, theirs].map((locks) => locks.map((lock) => [lock.path, lock.owner.name])),
    [[[".gitattributes", bob.login]], [[file, ann.login]]],
  );
  await his.commit({ [file]: largeFile().bytes });
  refused(await his.push(), BY_ANN);

  refused(await staffs.git("lfs", "unlock", file), /add --force/);
  await staffs.must("lfs", "unlock", "--force", file);
  await his.must("lfs", "unlock", "--id", ours[0].id);
  succeeded(await his.push());
});

test("staff who name only the task are told which repository to name", async () => {
  const { task, path, locks } = await team();
  const { bash } = laptop(stack, teacher.token);
  const add = (to) => bash(`coursegit locks add ${to} ${LOGO} --user ${bob.login}`);
  const [, his] = /works in (\S+)\./.exec(refused(await add(task.path), /a repository for each team/).stderr);
  succeeded(await add(his));
  assert.equal((await locks())[0].user, bob.login);

  const overSsh = (to) => teacher.via("ssh").ssh(["locks", to]);
  for (const list of [(to) => bash(`coursegit locks list ${to}`), overSsh]) {
    const { stderr } = refused(await list(task.path), /a repository for each team/);
    assert.match(succeeded(await list(/locks in (\S+)\./.exec(stderr)[1])).stdout, RegExp(LOGO));
  }
  const { stderr } = refused(await teacher.via("ssh").ssh(["unlock", "--force", task.path, LOGO]), RegExp(path));
  const [, source] = /own is (\S+)\./.exec(stderr);
  assert.match(succeeded(await overSsh(source)).stderr, /No file/);
  refused(await add(source), /is the staff's source/);
});

test("the advice ends in a push that git-lfs lets through, and loses no work", async () => {
  const { path, lock } = await team(TRACK_BIN);
  const client = lfsClient(stack, "https", bob);
  const his = await client.clone(path);
  const sh = async (command) => succeeded(await run("sh", ["-c", command], { cwd: his.dir, env: client.env }));
  const first = largeFile().bytes;
  await his.commit({ "logo.bin": first });
  succeeded(await his.push());
  answered(await lock(ann, "logo.bin"), 201);
  const pushesCleanly = async (added) => {
    const before = await his.must("rev-parse", "origin/main");
    const { stdout, stderr } = succeeded(await his.push());
    assert.doesNotMatch(stdout + stderr, /locked files|halted/);
    assert.equal(await his.must("diff", "--name-only", before, "origin/main"), added);
  };

  for (const verify of [false, true]) {
    if (verify) await his.must("config", "lfs.locksverify", "true");
    await his.commit({ "logo.bin": largeFile().bytes, [`${verify}.bin`]: largeFile().bytes });
    const uncommitted = largeFile().bytes;
    writeFileSync(join(his.dir, "logo.bin"), uncommitted);
    const { stdout, stderr } = await his.push();
    assert.match(stdout + stderr, /Unable to push locked files/);
    assert.match(stdout + stderr, verify ? /Cannot update locked files/ : /would have halted this push/);
    const advice = refused(await his.push("--no-verify"), BY_ANN).stderr;
    await followRefusal(client, his, ["--no-verify"], BY_ANN);
    await pushesCleanly(`${verify}.bin`);
    await sh(restOfLine(advice, "git restore --source=my-version"));
    assert.deepEqual(checkedOut(his, "logo.bin"), uncommitted);
    await his.must("reset", "--hard");
  }

  // He undoes the change himself, in a commit on top.
  await his.commit({ "logo.bin": largeFile().bytes, "more.bin": largeFile().bytes });
  await his.commit({ "logo.bin": first });
  const { stderr } = refused(await his.push("--no-verify"), /only a Git LFS pointer/);
  const [, block] = /If git-lfs answers.*\n((?:remote: {3}.*\n)+)/.exec(stderr);
  await sh(`set -e\n${block.replaceAll("remote:", "")}`);
  await pushesCleanly("more.bin");
});

onBothTransports(
  "after the close, git-lfs shows why it cannot lock, still unlocks, and uploads nothing",
  async (via) => {
    const { task, path, lock, locks } = await team();
    const hers = await lfsClient(stack, via, ann).clone(path);
    const { id } = (await lock(ann)).body;
    await task.set({ closesAt: minutesFromNow(-1) });
    const { stderr } = refused(await hers.git("lfs", "lock", LOGO), /has closed, so its files cannot be locked/);
    assert.doesNotMatch(stderr, /push was not saved/);
    await hers.must("lfs", "unlock", "--id", String(id));
    assert.deepEqual(await locks(), []);
    if (via !== "ssh") return;

    const authenticate = (person) => person.via("ssh").ssh(["git-lfs-authenticate", path, "upload"]);
    refused(await authenticate(eve), /There is no repository/);
    const api = lfsApi(stack, path, /Bearer ([^"]+)/.exec(succeeded(await authenticate(ann)).stdout)[1]);
    const file = largeFile();
    for (const { status, body } of [await api.batch("upload", [file]), await api.upload(file)]) {
      assert.equal(status, 403);
      assert.match(body.message, /closed on/);
    }
  },
);

test("git-lfs pages through many locks, and the public learns of no holder", async () => {
  const repo = await stack.repo({ writers: [ann, bob], readers: [eve], public: true });
  const rows = Array.from({ length: 150 }, (_, n) => [repo.id, (n % 3 ? ann : bob).id, `file${n}`]);
  await stack.sql("INSERT INTO file_locks (repo_id, user_id, path) VALUES ?", [rows]);
  const listed = async (person, ...options) => {
    const work = await lfsClient(stack, "https", person).init(repo.path);
    return JSON.parse(await work.must("lfs", "locks", "--json", ...options));
  };
  const { ours, theirs } = await listed(ann, "--verify");
  assert.deepEqual([ours.length, theirs.length], [100, 50]);
  const open = await listed(undefined);
  assert.deepEqual([open.length, open.filter(({ owner }) => owner)], [150, []]);

  const api = (person) => lfsApi(stack, repo.path, person.token);
  const [lock] = (await api(eve).call("GET", "locks?path=file0")).body.locks;
  assert.equal(lock.owner.name, bob.login);
  const clash = await api(ann).call("POST", "locks", { path: "file0" });
  assert.deepEqual([clash.status, clash.body.lock], [409, lock]);
  assert.equal((await api(eve).call("POST", "locks", { path: "other" })).status, 403);
  const [, ticket] = /Bearer ([^"]+)/.exec(
    (await bob.via("ssh").ssh(["git-lfs-authenticate", repo.path, "download"])).stdout,
  );
  assert.equal((await api({ token: ticket }).call("POST", `locks/${lock.id}/unlock`, {})).status, 403);

  const stranger = (method, query) => stack.api(method, `/locks?repo=${repo.id}${query}`, undefined, teacher.token);
  assert.equal((await stranger("GET", "")).body.items[0].user, null);
  for (const query of ["&file=file0", `&user=${bob.login}`, "&user=nobody"]) {
    answered(await stranger("DELETE", query), 403, /^You may read \S+, but not manage it/);
  }
  assert.doesNotMatch(succeeded(await teacher.via("ssh").ssh(["locks", repo.path])).stdout, /ann|bob/);
});

test("the manual's commands work as printed", async () => {
  const { path, locks } = await team();
  const [withLfs, overSsh, byStaff] = examples(stack, "docs/teachers/large-files.md", "File locks").map((block) =>
    block.replace(/graphics\/project(\/red)?/g, path).replaceAll("--user ann", `--user ${ann.login}`),
  );
  const own = computer(stack, ann);
  const printed = [
    await own.output(`git clone -q ${stack.https}/${path}.git work; cd work; ${withLfs}`),
    await own.output(overSsh),
    (await laptop(stack, teacher.token).bash(byStaff).then(succeeded)).stdout,
  ];
  for (const text of printed) assert.match(text, new RegExp(`${ann.login} .*${LOGO}|${LOGO}\\s+${ann.login}`));
  assert.deepEqual(await locks(), []);
  answered(await stack.api("POST", "/locks", { path, file: LOGO, user: eve.login }), 409, /cannot hold its lock/);
});

test("a small push with countless spellings of a locked file, or with an endless name, is answered like any other", async () => {
  const { path, lock } = await team();
  answered(await lock(ann), 201);
  const client = bob.via("https");
  const his = await client.clone(path);
  const plumb = async (input, ...args) => succeeded(await client.git(args, { cwd: his.dir, input })).stdout.trim();
  const treeOf = (names, entry) => plumb(names.map((name) => `${entry}\t${name}\n`).join(""), "mktree");
  const push = async (tree) => his.push(`${await plumb("Mine", "commit-tree", "-p", "HEAD", tree)}:refs/heads/main`);
  const file = `100644 blob ${await plumb("his", "hash-object", "-w", "--stdin")}`;
  const spellings = (name) =>
    [...name].reduce((all, c) => all.flatMap((start) => [...new Set([start + c, start + c.toUpperCase()])]), [""]);

  const folder = await treeOf(spellings("logo.png"), file);
  const { stderr } = refused(await push(await treeOf(spellings("art"), `040000 tree ${folder}`)), BY_ANN);
  assert.ok(stderr.match(/logo\.png/gi).length < 30);

  // Putting this name's accents in order would take the gate many minutes.
  const endless = `a${"\u0301".repeat(500_000)}${"\u0316".repeat(500_000)}`;
  succeeded(await push(await plumb(`${await plumb("", "ls-tree", "HEAD")}\n${file}\t${endless}\n`, "mktree")));
});

test("someone whom ref rules keep to their own branches holds up nobody with a lock", async () => {
  const { task, lock, upload } = await team();
  const rule = (position, effect, pattern, more = {}) =>
    stack.insert("ref_rules", { taskId: task.id, position, effect, pattern, onCreate: true, onUpdate: true, ...more });
  await rule(3, "deny", "main", { userId: bob.id });
  answered(await lock(bob), 201);
  await rule(1, "allow", "{login}/*");
  await rule(2, "allow", "main", { userId: ann.id });
  await rule(4, "deny", "*");
  answered(await lock(bob, "other.png"), 403, /no branch that you share/);
  assert.ok((await upload(ann, { [LOGO]: "second" })).status < 300);
  answered(await lock(ann), 201);
});
