// Trials of what git and ssh send.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { socketPaths } from "@coursegit/core/settings";
import { exchange, frameOf } from "../support/launcher-socket.js";
import { refused, succeeded } from "../support/processes.js";
import { advertisement, bearer, rawRequest } from "../support/raw-http.js";
import { answers, letters, many } from "./answers.js";

/** Pushes trees that no disk could hold to a new task. `tree(names, id)` gives each name that folder, or an empty file. */
async function craftedPushes({ course, ann, api }, protectedPaths) {
  const task = await course.task();
  await answers(api("PUT", `${task.api}/rules`, { protectedPaths }), 200);
  const client = ann.via("https");
  const work = await client.init(task.path);
  const git = async (args, input) => succeeded(await client.git(args, { cwd: work.dir, input })).stdout.trim();
  const file = `100644 blob ${await git(["hash-object", "-w", "--stdin"], "")}`;
  const tree = (names, id) =>
    git(["mktree"], names.map((name) => `${id ? `040000 tree ${id}` : file}\t${name}\n`).join(""));
  const push = async (build) =>
    work.push(`${await git(["commit-tree", await build(tree)], "Crafted")}:refs/heads/main`);
  return { push, task };
}

export const GIT = {
  async "a repository's path"([length, segments], { raw }) {
    const long = many(5, () => letters(60))
      .join("/")
      .slice(0, length + 1);
    for (const path of [long, many(segments + 1, () => "a").join("/")]) {
      await answers(raw(advertisement(path)), 404, /not the name of a repository/);
    }
  },
  async "a git request's URI, an SSH command"([most], { raw, ann, task }) {
    await answers(raw(`${advertisement(task.path)}&${letters(most)}`), 404, /not the name of a repository/);
    refused(await ann.via("ssh").ssh([`git-upload-pack '${task.path}${"/".repeat(most)}'`]), /git and no shell/);
  },
  async "an `Authorization` header"([most], { stack, ann, task }) {
    const headers = { authorization: `Bearer${" ".repeat(most)}${ann.token}` };
    await answers(rawRequest(stack, advertisement(task.path), { headers }), 401);
  },
  async "a request's first line, or one header"([most], { stack }) {
    const text = letters(most * 1.024);
    await answers(rawRequest(stack, `/${text}`), 414, /Too Large/);
    await answers(rawRequest(stack, "/", { headers: bearer(text) }), 400, /Too Large/);
  },
  async "a push"(_, { stack, ann, task, raw }) {
    const { maxPushBytes } = stack.settings;
    const announced = { method: "POST", headers: { "content-length": maxPushBytes + 1 } };
    await answers(raw(`/${task.path}.git/git-receive-pack`, announced), 413, /larger than the server allows/);
    const work = await ann.via("ssh").init(task.path);
    await work.must("config", "core.compression", "0");
    await work.commit({ data: randomBytes(maxPushBytes + 1) });
    refused(await work.push("HEAD:large"), /exceeds maximum allowed size/);
  },
  async "what is read of a commit for its notes"([most], { stack }) {
    const { ann, task } = await stack.classroom();
    const client = ann.via("https");
    const work = await client.init(task.path);
    const git = async (input, ...args) => succeeded(await client.git(args, { cwd: work.dir, input })).stdout.trim();
    const file = `100644 blob ${await git("x", "hash-object", "-w", "--stdin")}`;
    const folder = async (entry, names) =>
      `040000 tree ${await git(names.map((name) => `${entry}\t${name}\n`).join(""), "mktree")}`;
    let billions = file;
    for (let level = 0; level < 5; level++) billions = await folder(billions, many(100, String));
    const justOver = await folder(file, many(most + 1, String));
    for (const tree of [billions, justOver]) {
      const commit = await work.must("commit-tree", "-m", "Many", tree.slice(-40));
      assert.match(succeeded(await work.push(`+${commit}:refs/heads/main`)).stderr, /only some were checked/);
      assert.equal((await stack.submission(task, ann.login)).notes[0].kind, "unchecked");
    }
  },
  async "a fetch's request"([most], { task, raw }) {
    const announced = { method: "POST", headers: { "content-length": Math.ceil(most * 1.05) } };
    await answers(raw(`/${task.path}.git/git-upload-pack`, announced), 413, /larger than the server allows/);
  },
  async "one user's ref updates that were approved and that git has not made"([most], { stack }) {
    const [user, other] = [await stack.user("pusher"), await stack.user("other")];
    const { id, path } = await stack.repo({ writers: [user, other] });
    // Makes the folder, without which a repository that has intents counts as lost.
    await other.via("https").lsRemote(path);
    const unmade = ["0".repeat(32), id, user.login, "", "ssh", "", "0".repeat(40), "1".repeat(40), 0, 0, new Date()];
    await stack.sql(
      `INSERT INTO push_intents (ref, request_id, repo_id, login, credential, transport, address, before_commit,
         after_commit, rewound, by_student, pushed_at) VALUES ?`,
      [many(most, (index) => [`refs/tags/t${index}`, ...unmade])],
    );
    const work = await user.via("ssh").init(path);
    await work.commit();
    refused(await work.push(), /ref updates unfinished/);
    await other.via("https").push(path);
    await stack.sql("DELETE FROM push_intents WHERE repo_id = ?", [id]);
    succeeded(await work.push("HEAD:refs/heads/mine"));
  },
  async "refs in one push"([most], { stack, ann, head }) {
    // Git itself takes many seconds over so many refs, so the hook's request is sent as the launcher would send it.
    const { path } = await stack.repo({ writers: [ann] });
    const [{ fingerprint }] = await stack.sql("SELECT fingerprint FROM ssh_keys WHERE user_id = ?", [ann.id]);
    const ask = (...fields) => exchange(socketPaths(stack.settings).control, frameOf(...fields));
    const [, pass] = /^arg:CG_PASS=(.*)/m.exec(await ask("shell", fingerprint, `git-receive-pack '${path}'`, "", ""));
    const updates = many(most + 1, (index) => `${"0".repeat(40)} ${head} refs/tags/t${index}\n`).join("");
    assert.match(await ask("pre-receive", pass, String(Date.now() / 1000), "", updates), /limit is 5000.*end:1\n$/s);
  },
  async "a ref's name"([most], { work }) {
    refused(await work.push(`HEAD:${"refs/heads/a/".padEnd(most + 1, "a")}`), /longer than 255 bytes/);
  },
  async "a launcher request"([most], { stack }) {
    const ask = (length) => exchange(socketPaths(stack.settings).control, frameOf("post-receive", "", letters(length)));
    assert.match(await ask(most - 100), /end:\d\n$/);
    assert.equal(await ask(most), "");
  },
  async "a trigger's output"([most], { work, withTrigger }) {
    const script = `echo Too talkative.; head -c 5000000 /dev/zero; exec 3>&1
      until [ "$(stat -L -c %s /dev/fd/3)" -le ${most} ]; do sleep 0.1; done; exit 1`;
    await withTrigger(script, async () => refused(await work.push("HEAD:talk"), /Too talkative/));
  },
  async "a path that is matched against patterns"([most], { course, ann, api }) {
    const task = await course.task();
    await answers(api("PUT", `${task.api}/rules`, { protectedPaths: ["tests/"] }), 200);
    const client = ann.via("https");
    const work = await client.init(task.path);
    const path = many(Math.ceil(most / 200), () => letters(200)).join("/");
    const input = `commit refs/heads/main\ncommitter A <a@uni.example> 0 +0000\ndata 0\nM 644 inline ${path}\ndata 0\n`;
    succeeded(await client.git(["fast-import"], { cwd: work.dir, input }));
    refused(await work.push(), /protected/);
  },
  async "matching paths against patterns"([forOnePath], scene) {
    const { push } = await craftedPushes(scene, [`*${"a".repeat(250)}b*`]);
    const name = "a".repeat(Math.min(4096, forOnePath / 200));
    const names = many(60, (index) => `${index}${name.slice(2)}`);
    refused(await push(async (tree) => tree(names)), /takes too much work/);
  },
  async "a commit that is checked for protected, locked or large files"([entries], scene) {
    const { push, task } = await craftedPushes(scene, ["tests/", "**/secret"]);
    const ten = many(10, (index) => `n${index}`);
    const nested = (names, depth, innermost) => async (tree) => {
      let id = await tree(innermost);
      for (let level = 0; level < depth; level++) id = await tree(names, id);
      return id;
    };
    const tooMany = new RegExp(`too many files to check: more than ${entries} `);
    // A thousand million protected files, as many empty folders, and few files with long paths.
    refused(await push(nested([...ten, "tests"], 8, ten)), tooMany);
    refused(await push(nested(ten, 9, [])), tooMany);
    refused(
      await push(
        nested(
          many(10, (index) => index + letters(250)),
          4,
          ten,
        ),
      ),
      tooMany,
    );

    const work = await scene.ann.via("ssh").init(task.path);
    const files = many(100, (index) => `M 644 inline ${"a/".repeat(2000)}${index}\ndata 0\n`).join("");
    const input = `commit refs/heads/main\ncommitter A <a@uni.example> 0 +0000\ndata 0\n${files}`;
    succeeded(await scene.ann.via("ssh").git(["fast-import"], { cwd: work.dir, input }));
    const ticks = () => Number(readFileSync(`/proc/${scene.stack.parts.service.pid}/stat`, "utf8").split(" ")[13]);
    const before = ticks();
    succeeded(await work.push());
    // Processor time in hundredths of a second, which other work on the machine does not inflate.
    assert.ok(ticks() - before < 100, `${ticks() - before} ticks for 100 files that lie 2,000 folders deep`);
  },
  async "`acl` repositories listed by `info`"([most], { stack }) {
    const { id, via } = await stack.user("guest");
    const ids = many(most + 1, (index) => `listed${index}`);
    await stack.sql("INSERT INTO repos (id, path) VALUES ?", [ids.map((repo) => [repo, `shelf/${repo}`])]);
    await stack.sql("INSERT INTO acl (user_id, repo_id, access) VALUES ?", [ids.map((repo) => [id, repo, "read"])]);
    // The first is named again, in the command that shows how to clone.
    const listed = [...new Set(succeeded(await via("ssh").ssh(["info"])).stdout.match(/shelf\/\w+/g))];
    assert.equal(listed.length, most);
    succeeded(await via("https").lsRemote(ids.map((repo) => `shelf/${repo}`).find((path) => !listed.includes(path))));
  },
};
