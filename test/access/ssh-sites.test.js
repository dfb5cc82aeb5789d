// Sites whose sshd is set up differently from the local stack's.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { holdPort } from "@coursegit/operator/dev/ports";
import { gitClient } from "../support/git-client.js";
import { refused, run, succeeded, until } from "../support/processes.js";
import { unique } from "../support/provision.js";
import { useStack } from "../support/stack.js";

const stack = await useStack();
const { username, uid, gid } = userInfo();
const dropIn = `Include ${stack.settings.siteDir}/sshd.conf`;

function scratchFile(text) {
  const file = join(stack.scratch, unique("file"));
  writeFileSync(file, text);
  return file;
}

/** A second sshd, for which the launcher is the account's login shell. nss_wrapper gives it a passwd file of its own. */
async function loginShellSite(t, lines) {
  const held = await holdPort();
  const pidFile = join(stack.scratch, unique("pid"));
  const config = [
    `ListenAddress 127.0.0.1:${held.port}`,
    `HostKey ${stack.dir}/ssh_host_key`,
    `PidFile ${pidFile}`,
    "StrictModes no",
    ...lines,
  ];
  const env = {
    LD_PRELOAD: "libnss_wrapper.so",
    NSS_WRAPPER_PASSWD: scratchFile(
      `${username}:*:${uid}:${gid}::${stack.scratch}:${stack.settings.siteDir}/launcher\nsshd:*:65534:65534::/:/bin/false\n`,
    ),
    NSS_WRAPPER_GROUP: scratchFile(`${username}:x:${gid}:\n`),
  };
  held.release();
  const sshd = spawn("/usr/sbin/sshd", ["-D", "-e", "-f", scratchFile(config.join("\n"))], { env, stdio: "ignore" });
  t.after(() => sshd.kill());
  await until("sshd", () => existsSync(pidFile));
  const knownHostsFile = scratchFile(
    `[127.0.0.1]:${held.port} ${readFileSync(`${stack.dir}/ssh_host_key.pub`, "utf8")}`,
  );
  return (person) =>
    gitClient({ ...stack, knownHostsFile, ssh: `ssh://${username}@127.0.0.1:${held.port}` }, "ssh", person);
}

test("as a login shell, the launcher takes the key from ExposeAuthInfo", async (t) => {
  const { ann, bob, task } = await stack.classroom();
  const stranger = await stack.keyPair();
  const keys = scratchFile([ann, bob, stranger].map(({ publicKey }) => `${publicKey}\n`).join(""));
  const as = await loginShellSite(t, ["ExposeAuthInfo yes", `AuthorizedKeysFile ${keys}`]);
  const commit = await as(ann).push(task.path);
  assert.equal(await stack.without("service", () => as(ann).head(task.path)), commit);
  assert.equal(await as(bob).head(task.path), null);
  assert.match(succeeded(await as(bob).ssh()).stdout, new RegExp(`Hello ${bob.login}`));
  refused(await as(ann).ssh(["id"]), /no shell/);
  refused(await as(stranger).lsRemote(task.path), /key is not registered/);

  const unexposed = await loginShellSite(t, [`AuthorizedKeysFile ${keys}`]);
  refused(await unexposed(ann).lsRemote(task.path), /key is not registered/);
});

test("the login shell works together with the key look-up", async (t) => {
  const { ann, task } = await stack.classroom();
  const as = await loginShellSite(t, ["ExposeAuthInfo yes", dropIn]);
  assert.equal(await as(ann).head(task.path), null);
  assert.match(succeeded(await as(ann).ssh()).stdout, new RegExp(`Hello ${ann.login}`));
});

test("a host's own AuthorizedKeysCommand stays in force for every other account", async () => {
  const config = scratchFile(
    [
      dropIn,
      `HostKey ${stack.dir}/ssh_host_key`,
      "AuthorizedKeysCommand /usr/bin/site-keys",
      "AuthorizedKeysCommandUser nobody",
    ].join("\n"),
  );
  const effective = async (user) =>
    succeeded(await run("/usr/sbin/sshd", ["-T", "-f", config, "-C", `user=${user}`])).stdout;
  assert.match(await effective("someone"), /^authorizedkeyscommand \/usr\/bin\/site-keys$/im);
  assert.match(await effective("someone"), /^permittty yes$/im);
  assert.match(await effective(username), /^authorizedkeyscommand \/bin\/sh .*launcher/im);
});
