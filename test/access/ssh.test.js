import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { refused, run, succeeded } from "../support/processes.js";
import { minutesFromNow } from "../support/provision.js";
import { useStack } from "../support/stack.js";

const stack = await useStack();
const { ann, bob, course, task } = await stack.classroom();
const ssh = ann.via("ssh");
const commit = await ssh.push(task.path, { "main.c": "int main;" });

test("a user has many keys, of each usual type", async () => {
  for (const options of [
    ["-t", "ecdsa"],
    ["-t", "rsa", "-b", "2048"],
  ]) {
    const { keyFile, publicKey } = await stack.keyPair(options);
    const client = stack.client("ssh", { keyFile });
    refused(await client.lsRemote(task.path), /Permission denied \(publickey\)/);
    await stack.insert("ssh_keys", { userId: ann.id, publicKey: `${publicKey}\r\n` });
    assert.equal(await client.head(task.path), commit);
  }
});

// Only npm run test:newest has an sshd that penalises an address.
test("a classmate's tries with an unknown key shut nobody else out", async () => {
  const stranger = stack.client("ssh", await stack.keyPair());
  for (let tries = 0; tries < 8; tries++) refused(await stranger.lsRemote(task.path), /Permission denied/);
  assert.equal(await ssh.head(task.path), commit);
});

test("upload-archive works, for readers only", async () => {
  const archive = succeeded(await ssh.git(["archive", `--remote=${ssh.url(task.path)}`, "HEAD"]));
  assert.match(archive.stdout, /main\.c.*int main;/s);
  refused(
    await bob.via("ssh").git(["archive", `--remote=${ssh.url(`${task.path}/${ann.login}`)}`, "HEAD"]),
    /no repository/,
  );
});

test("commands and paths work as other clients spell them", async () => {
  const { path } = task;
  const commands = [
    `git-upload-pack /${path}.git`,
    `git upload-pack '${path}'`,
    `git-upload-pack "${path}.git/"`,
    `git-upload-pack '~/${path}.git'`,
    `git-receive-pack '/~/${path}.git'`,
  ];
  for (const command of commands) {
    const { stdout } = succeeded(await run("ssh", [...ssh.sshOptions, stack.ssh, command], { input: "0000" }));
    assert.match(stdout, new RegExp(`^[0-9a-f]{4}${commit}`), command);
  }
  refused(await ssh.lsRemote(`2222/${path}`), /If 2222 is the port, write the address as ssh:\/\//);
});

test("no text reaches a shell or becomes an option", async () => {
  const marker = join(stack.scratch, "ran");
  const commands = [
    `touch ${marker}`,
    `git-upload-pack '${task.path}'; touch ${marker}`,
    `git-upload-pack "$(touch ${marker})"`,
    `info\narg:touch\narg:${marker}\nend:exec`,
    "git-upload-pack '--help'",
    "git-upload-pack '../x'",
    "git-upload-pack '\x1b[2J'",
  ];
  for (const command of commands) {
    const { stdout, stderr } = refused(
      await ssh.ssh([command]),
      /offers git and no shell|not the name of a repository/,
    );
    assert.equal(stdout, "");
    assert.ok(!stderr.includes("\x1b"));
  }
  assert.ok(!existsSync(marker));
  refused(await ssh.ssh([`git-lfs-transfer ${task.path}.git upload`]), /sends them over HTTPS/);
});

test("there is no pty, forwarding or subsystem, and no variable gets through", async () => {
  refused(await ssh.ssh([], ["-tt"]), /PTY allocation request failed/);
  refused(await ssh.ssh([], ["-W", new URL(stack.http).host]), /administratively prohibited|stdio forwarding failed/);
  refused(
    await ssh.ssh([], ["-N", "-o", "ExitOnForwardFailure=yes", "-R", `127.0.0.1:0:${new URL(stack.http).host}`]),
    /forwarding failed/,
  );
  refused(await ssh.ssh(["sftp"], ["-s"]), /subsystem request failed/);
  const trace = join(stack.scratch, "trace");
  succeeded(
    await run(
      "ssh",
      [...ssh.sshOptions, "-o", `SetEnv=GIT_TRACE=${trace}`, stack.ssh, `git-upload-pack ${task.path}`],
      { input: "0000" },
    ),
  );
  assert.ok(!existsSync(trace));
});

test("the identity is the key that was verified, not one that was offered", async () => {
  const borrowed = join(stack.scratch, "borrowed.pub");
  await run("cp", [`${bob.keyFile}.pub`, borrowed]);
  const { stdout, stderr } = await run("ssh", ["-v", "-i", borrowed, ...ssh.sshOptions, stack.ssh, "info"]);
  assert.match(stderr, /Server accepts key: .*borrowed/);
  assert.match(stdout, new RegExp(`^Hello ${ann.login}\\.`));
});

test("the greeting lists what the user can reach, and nothing else", async () => {
  const [lent, hidden] = [await stack.repo({ readers: [ann] }), await stack.repo({ readers: [bob] })];
  const [later, team] = [await course.task({ opensAt: minutesFromNow(600) }), await course.task({ mode: "group" })];
  const { stdout } = succeeded(await ssh.ssh());
  assert.match(stdout, new RegExp(`read, write +${task.path} +reaches ${task.path}/${ann.login}`));
  assert.match(stdout, new RegExp(`read +${lent.path}`));
  assert.match(stdout, new RegExp(`${later.path} opens on`));
  assert.match(stdout, new RegExp(`${team.path} is group work`));
  assert.ok(!stdout.includes(hidden.path));
  assert.equal(succeeded(await stack.without("service", () => ssh.ssh(["info"]))).stdout, stdout);
});

test("token gives a short-lived password for HTTPS, but not to a disabled user", async () => {
  const token = succeeded(await ssh.ssh(["token"])).stdout.trim();
  assert.equal(await ann.via("https", token).head(task.path), commit);
  const [{ expires_at }] = await stack.sql("SELECT expires_at FROM tokens WHERE hash = SHA2(?, 256)", [token]);
  assert.ok(expires_at > minutesFromNow(200) && expires_at <= minutesFromNow(240));
  const gone = await stack.user("gone", { disabled: true });
  assert.equal(refused(await gone.via("ssh").ssh(["token"]), /is disabled/).stdout, "");
});

test("thirty clones at once are all served", async () => {
  const heads = await Promise.all(Array.from({ length: 30 }, () => ssh.head(task.path)));
  assert.deepEqual(new Set(heads), new Set([commit]));
});

test("nothing from a row reaches sshd, and a bad ID reaches no path", async () => {
  const [pair, smuggled, weak] = [
    await stack.keyPair(),
    await stack.keyPair(),
    await stack.keyPair(["-t", "rsa", "-b", "1024"]),
  ];
  await stack.insert("ssh_keys", {
    userId: ann.id,
    publicKey: `${pair.publicKey}\ncommand="id" ${smuggled.publicKey}`,
  });
  await stack.insert("ssh_keys", { userId: ann.id, publicKey: weak.publicKey });
  const lookUp = async ({ publicKey }) =>
    (await run("/bin/sh", [join(stack.settings.siteDir, "launcher"), "keys", publicKey.split(" ")[1]])).stdout;
  assert.match(await lookUp(pair), /^restrict,command="exec \/bin\/sh '[^']+' shell SHA256:\S+" ssh-ed25519 \S+\n$/);
  assert.equal(await lookUp(smuggled), "");
  assert.equal(await lookUp(weak), "");

  await stack.insert("repos", { id: "../escaped", path: "bad/row", public: true });
  for (const via of ["https", "ssh"]) refused(await ann.via(via).lsRemote("bad/row"), /no repository/);
  assert.ok(!existsSync(join(stack.repoRoot, "../escaped.git")));
});
