// The other side is gitolite over SSH, and this stack's own nginx over HTTPS.
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { after, test } from "node:test";
import { openServices } from "@coursegit/gate/services";
import { runMirrors } from "@coursegit/portal/mirrors/dispatcher";
import { computer } from "../printed/computer.js";
import { blocksOf, examples, restOfLine } from "../printed/excerpts.js";
import { setUpGitolite } from "../support/gitolite.js";
import { run, succeeded, until } from "../support/processes.js";
import { useStack } from "../support/stack.js";

const stack = await useStack();
const admin = computer(stack, {}, { COURSEGIT_URL: stack.https, COURSEGIT_TOKEN: stack.adminToken });
const ca = readFileSync(stack.caFile, "utf8");

async function api(method, path, body) {
  const answer = await stack.api(method, `/mirrors${path}`, body);
  assert.ok(answer.status < 300, JSON.stringify(answer.body));
  return answer.body;
}

/** Waits until nothing is pending, and expects this state. */
async function settled(name, state = "copied") {
  const mirror = await until(`${name} to settle`, async () => {
    const [found] = (await api("GET", "")).items.filter((item) => item.name === name);
    return found.pending === 0 && found;
  });
  assert.equal(mirror.state, state, mirror.error);
  return mirror;
}

const git = async (dir, ...args) => succeeded(await run("git", ["--git-dir", dir, ...args])).stdout.trim();
const refsOf = async (dir) => (existsSync(dir) ? git(dir, "for-each-ref", "--format=%(refname) %(objectname)") : "");
const withoutKept = (refs) => refs.replace(/\nrefs\/kept.*/g, "");
const doctor = async (check) => (await stack.cli(["doctor", "--only", check])).stdout;

/** A server on loopback that holds every request, until the test answers it. */
async function startHolder(t) {
  const held = [];
  const server = createServer((request, response) => held.push({ request, response }));
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
  return { held, address: `127.0.0.1:${server.address().port}` };
}

test("a course is copied to gitolite over SSH, and follows every change", async () => {
  const gitolite = await setUpGitolite(stack.scratch);
  const sshd = await gitolite.startSshd();
  after(() => sshd.stop());
  await gitolite.configure(blocksOf("docs/operators/mirrors.md").find(({ language }) => language === "ini").code);
  const { ann, teacher, course, task } = await stack.classroom();
  await teacher.via("https").push(task.path, { "main.c": "first" });
  await stack.publish(task);
  const work = await ann.via("ssh").clone(task.path);
  const first = await work.commit();
  await work.must("tag", "-a", "-m", "Draft", "draft");
  succeeded(await work.push("main", "main:spare", "--tags"));
  const { dir } = await stack.repoOf(task, ann);
  let copy = gitolite.dir(`copies/${task.path}/${ann.login}`);
  const isCopied = async () => (await refsOf(copy)) === withoutKept(await refsOf(dir));

  admin.write("backup.pub", `${sshd.hostKey}\r\n`);
  const [add] = examples(stack, "docs/operators/mirrors.md", "Over SSH");
  const added = await admin.output(
    add.replace("graphics", course.name).replace("git@backup.uni.example:", `${sshd.url}/`),
  );
  assert.match((await settled("offsite", "failing")).error, /does not accept the mirror's key/);
  assert.match(await doctor("mirrors"), /offsite fails to copy 2 repositories/);
  const metrics = await fetch(`${stack.http}/api/metrics`, {
    headers: { authorization: `Bearer ${stack.adminToken}` },
  });
  assert.match(await metrics.text(), /^coursegit_mirror_failures 2$/m);

  await gitolite.addKey("coursegit@offsite", /^public key +(.+)/m.exec(added)[1]);
  const watched = await admin.output(examples(stack, "docs/operators/mirrors.md", "Watching")[0]);
  assert.match(watched, new RegExp(`${task.path}/_source `));
  assert.equal((await settled("offsite")).copied, 2);
  assert.ok(await isCopied(), "what was there already");

  // A rewind and two deletions, while the portal is down. The other server's own ref stays.
  await git(copy, "update-ref", "refs/pull/1/head", first);
  await stack.without("portal", async () => {
    await work.must("commit", "--amend", "-m", "Reworded");
    succeeded(await work.push("+main", ":spare", ":draft"));
  });
  await settled("offsite");
  assert.match(await refsOf(dir), /refs\/kept/);
  await git(copy, "update-ref", "-d", "refs/pull/1/head", first);
  assert.ok(await isCopied());

  // The server moves the branch `starter` itself: forward at a fetch, and back at a withdrawal.
  const before = await refsOf(copy);
  await teacher.via("https").push(task.path, { "main.c": "second" });
  await stack.publish(task);
  succeeded(await teacher.via("https").lsRemote(`${task.path}/${ann.login}`));
  await until("the new version", async () => (await refsOf(copy)) !== before && isCopied());
  assert.equal((await stack.api("POST", `${task.api}/withdraw`, { version: 2 })).status, 200);
  await until("the withdrawal", async () => (await refsOf(copy)) === before);

  await stack.update("users", ann.id, { login: "anna" });
  copy = gitolite.dir(`copies/${task.path}/anna`);
  await until("the copy under the new name", isCopied);

  await api("PUT", "/offsite", { hostKey: (await stack.keyPair()).publicKey });
  assert.match((await settled("offsite", "failing")).error, /host key is not the pinned one/);
  await api("PUT", "/offsite", { hostKey: null });
  assert.deepEqual((await settled("offsite")).hostKeys, [sshd.hostKey.split(" ", 2).join(" ")]);
  await api("DELETE", "/offsite");
  assert.ok(await isCopied());
});

test("over HTTPS, a mirror leaves others' work alone until it is told to overwrite it", async () => {
  const robot = await stack.user("robot");
  const [source, rival, target] = await Promise.all([1, 2, 3].map(() => stack.repo({ writers: [robot] })));
  const client = robot.via("https");
  const commit = await client.push(source.path);
  const precious = await client.push(target.path);
  const url = `${stack.https}/${target.path}.git`;

  admin.write("token.txt", `${robot.token}\n`);
  admin.write("uni-ca.pem", ca);
  const [add] = examples(stack, "docs/operators/mirrors.md", "Over HTTPS");
  await admin.must(
    add
      .replace("tools/grader", source.path)
      .replace(/https:\S+/, url)
      .replace("robot", robot.login),
  );
  const { error } = await settled("grader", "failing");
  assert.match(error, /holds work that did not come from this repository \(refs\/heads\/main\)/);
  assert.equal(await git(target.dir, "rev-parse", "main"), precious);
  assert.ok(error.endsWith(`--repo ${source.path}${source.path.includes("/") ? "" : ".git"} --overwrite`), error);
  assert.match(await admin.output("coursegit mirrors list"), /^grader .* failing .*holds work that did not come/m);
  await admin.must(restOfLine(error, "coursegit mirrors retry"));
  assert.equal((await settled("grader")).note, null);
  assert.equal(await git(target.dir, "rev-parse", "main"), commit);

  // A fork has the same commits, so only the address shows the clash. This mirror is added by SQL.
  const work = await client.clone(source.path);
  await work.must("push", client.url(rival.path), "main");
  const withToken = url.replace("//", `//${robot.login}:${robot.token}@`).replace(/\.git$/, "");
  await stack.insert("mirrors", { name: "rival", url: withToken, repoId: rival.id, ca });
  assert.match((await settled("rival", "failing")).error, /destination of another mirror/);
  assert.ok(!JSON.stringify([await api("GET", "/rival"), await api("GET", "/rival/repos")]).includes(robot.token));
  await api("DELETE", "/rival");

  await api("PUT", "/grader", { ca: null });
  assert.match((await settled("grader", "failing")).error, /certificate.*--ca FILE/);
  await api("PUT", "/grader", { ca, password: "cgt_wrong" });
  assert.match((await settled("grader", "failing")).error, /does not accept the user name and password/);

  // Mended by SQL, so that only the timed retry can bring the next push over.
  const next = await work.commit();
  succeeded(await work.push("main", 'main:odd"#;name'));
  await stack.sql("UPDATE mirrors SET password = ? WHERE name = 'grader'", [robot.token]);
  await until("the retry", async () => (await api("GET", "/grader")).state === "copied");
  assert.equal(await git(target.dir, "rev-parse", "main", 'odd"#;name'), `${next}\n${next}`);

  await stack.insert("lfs_objects", { repoId: source.id, oid: "a".repeat(64), size: 1, uploadedAt: new Date() });
  assert.match((await api("GET", "/grader")).note, /Large files .* are not copied/);
  assert.match((await api("GET", "/grader/repos")).items[0].note, /Large files/);
  await api("DELETE", "/grader");
});

test("a hanging server holds up only its own mirror, four repositories at a time, and no secret gets out", async (t) => {
  const { held, address } = await startHolder(t);
  const robot = await stack.user("robot");
  const course = await stack.course({ instructors: [robot] });
  const work = await robot.via("https").init(course.path);
  const commit = await work.commit();
  const tasks = await Promise.all([1, 2, 3, 4, 5].map(() => course.task()));
  for (const { path } of tasks) await work.must("push", robot.via("https").url(path), "main");
  const [secret, basic] = ["s3cret/word", Buffer.from("robot:s3cret/word").toString("base64")];
  const url = `http://robot:${encodeURIComponent(secret)}@${address}/{path}.git`;
  const replies = [await api("PUT", "/stuck", { url, course: course.name })];
  await until("four requests", () => held.length >= 4);
  assert.equal(held[0].request.headers.authorization, `Basic ${basic}`);
  const sessions = succeeded(await run("pgrep", ["-d,", "-P", `${stack.parts.portal.pid}`])).stdout.trim();
  const commandLines = succeeded(await run("ps", ["-ww", "-o", "args=", "-s", sessions])).stdout;
  assert.match(commandLines, /git-remote-http/);

  const target = await stack.repo({ writers: [robot] });
  const login = { username: robot.login, password: robot.token, ca };
  await api("PUT", "/sound", { url: `${stack.https}/${target.path}.git`, repo: `${tasks[0].path}/_source`, ...login });
  await settled("sound");
  assert.equal(await git(target.dir, "rev-parse", "main"), commit);
  assert.equal(held.length, 4);

  // A second gateway takes the fifth repository, and none that the first is copying.
  const [second, stop] = [openServices(stack.settings, console), new AbortController()];
  const running = runMirrors(second, stop.signal);
  await until("a fifth request", () => held.length >= 5).finally(() => stop.abort());
  await running.finally(second.close);
  assert.deepEqual(held.map(({ request }) => request.url.split("/")[2]).sort(), tasks.map(({ name }) => name).sort());

  // Stopping does not wait for the hanging copies, and they start again afterwards.
  await stack.without("portal", () => held.splice(0));
  await until("four requests", () => held.length >= 4);
  held[0].response.writeHead(500, { "content-type": "text/plain" }).end(`I was sent ${secret} as ${basic}\x1b[2J\n`);
  const { error } = await until("the failure", async () => {
    replies.push(await api("GET", "/stuck"), await api("GET", "/stuck/repos"));
    return replies.at(-2).error && replies.at(-2);
  });
  assert.match(error, /I was sent \(secret\) as \(secret\)\?/);
  const audit = await stack.sql("SELECT detail FROM audit_log");
  assert.doesNotMatch(
    JSON.stringify([replies, audit, commandLines, stack.serviceLogs()]),
    new RegExp(`s3cret|${basic}`),
  );

  const elsewhere = await startHolder(t);
  assert.equal((await api("PUT", "/stuck", { url: `http://${elsewhere.address}/{path}.git` })).hasPassword, false);
  await api("DELETE", "/stuck");
  await api("DELETE", "/sound");
});

test("bad input is refused and changes nothing, and a bad row copies nothing", async () => {
  const robot = await stack.user("robot");
  const [repo, course] = [await stack.repo({ writers: [robot] }), await stack.course()];
  const [url, ssh] = [`${stack.https}/copy.git`, `${stack.ssh}/copy.git`];
  const notAddresses = [
    "ext::sh -c true",
    "file:///srv/a.git",
    "file:a",
    "/srv/a.git",
    "--upload-pack=true",
    "a@localhost:-b",
  ];
  for (const [body, pattern] of [
    ...[...notAddresses, `${url}?token=s3cret`, `${stack.https}/{repo}.git`].map((bad) => [
      { url: bad },
      /not the SSH or HTTPS/,
    ]),
    [{ url: ssh.replace("@", ":s3cret@") }, /takes no password/],
    [{ url: "http://forge.invalid/a.git" }, /unencrypted/],
    [{ url: url.padEnd(2001, "a") }, /2000/],
    [{ url, password: "s3cret".padEnd(4001, "a") }, /4000/],
    [{ url, ca: "a".repeat(16_001) }, /16000/],
    [{}, /needs a url/],
    [{ url, repo: undefined }, /either one repository or one course/],
    [{ url, course: course.name }, /either one repository or one course/],
    [{ url, repo: undefined, course: course.name }, /needs \{path\}/],
    [{ url, ca: "s3cret" }, /no certificate/],
    [{ url: ssh, hostKey: "SHA256:abc" }, /no public key/],
    [{ url: ssh, privateKey: robot.publicKey }, /not an SSH private key/],
    [{ url: ssh, password: "s3cret" }, /no use with an ssh url/],
  ]) {
    const { status, body: problem } = await stack.api("PUT", "/mirrors/bad", { repo: repo.path, ...body });
    assert.equal(status, 400, JSON.stringify(body));
    assert.match(problem.detail, pattern);
    assert.doesNotMatch(JSON.stringify(problem), /s3cret/);
  }
  assert.equal((await stack.api("PUT", "/mirrors/bad", { url, repo: "tools/missing" })).status, 404);
  assert.equal((await stack.api("GET", "/mirrors/bad")).status, 404);

  const privateKey = readFileSync(robot.keyFile, "utf8").trim().replaceAll("\n", "\r\n");
  const own = await api("PUT", "/own", { url: ssh, repo: repo.id, privateKey });
  assert.deepEqual([own.publicKey, own.repo], [robot.publicKey, repo.path]);
  await stack.update("repos", repo.id, { deletedAt: new Date() });
  await until("the deletion", async () => /no repository to copy/.test((await api("GET", "/own")).note));
  await settled("own", "idle");
  assert.match(await doctor("mirrors"), /own copies nothing, because its repository is deleted/);
  assert.equal((await api("PUT", "/unused", { url: `${stack.ssh}/{path}.git`, course: course.name })).state, "idle");
  assert.doesNotMatch(await doctor("mirrors"), /unused/);
  await api("DELETE", "/unused");
  await stack.update("repos", repo.id, { deletedAt: null });
  await until("the restored repository", async () => (await api("GET", "/own")).copied === 1);
  await api("DELETE", "/own");

  await robot.via("https").push(repo.path);
  const local = `${stack.scratch}/local.git`;
  await git(local, "init", "--bare");
  const id = await stack.insert("mirrors", { name: "local", url: local, repoId: repo.id });
  assert.equal((await settled("local", "failing")).url, null);
  assert.equal(await refsOf(local), "");
  assert.match(await doctor("rows"), new RegExp(`mirrors is not valid, so it copies nothing: id ${id}`));
});
