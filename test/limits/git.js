// Trials of what git and ssh send.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { socketPaths } from "@coursegit/core/settings";
import { exchange, frameOf } from "../support/launcher-socket.js";
import { refused, succeeded } from "../support/processes.js";
import { advertisement, bearer, rawRequest } from "../support/raw-http.js";
import { answers, letters, many } from "./answers.js";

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
  async "a fetch's request"([most], { task, raw }) {
    const announced = { method: "POST", headers: { "content-length": Math.ceil(most * 1.05) } };
    await answers(raw(`/${task.path}.git/git-upload-pack`, announced), 413, /larger than the server allows/);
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
  async "`acl` repositories listed by `info`"([most], { stack }) {
    const { id, via } = await stack.user("guest");
    const ids = many(most + 1, (index) => `listed${index}`);
    await stack.sql("INSERT INTO repos (id, path) VALUES ?", [ids.map((repo) => [repo, `shelf/${repo}`])]);
    await stack.sql("INSERT INTO acl (user_id, repo_id, access) VALUES ?", [ids.map((repo) => [id, repo, "read"])]);
    const listed = succeeded(await via("ssh").ssh(["info"])).stdout.match(/shelf\/\w+/g);
    assert.equal(listed.length, most);
    succeeded(await via("https").lsRemote(ids.map((repo) => `shelf/${repo}`).find((path) => !listed.includes(path))));
  },
};
