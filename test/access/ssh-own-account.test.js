// The local stack's sshd serves the account that started it. That account exists only in a mount namespace of this test.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { run, succeeded, until } from "../support/processes.js";

const ID = 61234;
const home = mkdtempSync(join(tmpdir(), "cg-account-"));
chmodSync(home, 0o777);
for (const path of ["dist", "nginx", "sshd", "infra", "package.json", "node_modules/@node-rs"]) {
  cpSync(path, join(home, "copy", path), { recursive: true });
}

const script = `mkdir layers; mount -t tmpfs layers layers; mkdir layers/etc layers/work
  mount -t overlay overlay -o lowerdir=/etc,upperdir=$PWD/layers/etc,workdir=$PWD/layers/work /etc
  groupadd --gid ${ID} newcomer
  useradd --no-log-init --uid ${ID} --gid ${ID} --home-dir $PWD --shell /bin/sh --password '*' newcomer
  exec setpriv --reuid ${ID} --regid ${ID} --clear-groups '${process.execPath}' copy/dist/coursegit.js dev --dir state`;
const env = { PATH: `${process.env.PATH}:/usr/sbin` };
const stack = spawn("unshare", ["--mount", "sh", "-ec", script], { cwd: home, env });
const ended = once(stack, "close");
after(async () => {
  stack.kill();
  await ended;
  rmSync(home, { recursive: true, force: true });
});
let output = "";
for (const stream of [stack.stdout, stack.stderr]) stream.on("data", (chunk) => (output += chunk));
await until("the stack", () => output.includes("Stop with Ctrl-C") || (stack.exitCode !== null && assert.fail(output)));

const inside = (...command) =>
  run("nsenter", [`--mount=/proc/${stack.pid}/ns/mnt`, `--wd=${process.cwd()}`, ...command], { env });
const asRoot = async (line) => succeeded(await inside("sh", "-ec", line));
const [printedSsh] = /(?<=^ +)ssh .* info$/m.exec(output) ?? assert.fail(output);
const greeting = async () => {
  const { stdout, stderr } = await inside("sh", "-c", printedSsh);
  return stdout + stderr;
};

/** Loads the module as root, because the account may not be able to read the checkout. */
async function obstacle() {
  const code = `const { sshObstacle } = await import("@coursegit/operator/dev/ssh-obstacle");
    process.setgroups([]); process.setgid(${ID}); process.setuid(${ID});
    console.log(JSON.stringify(sshObstacle()));`;
  return JSON.parse(
    succeeded(await inside(process.execPath, "--import=tsx", "--input-type=module", "-e", code)).stdout,
  );
}

// The last two let the account read its own entry in shadow, as some directory services do.
for (const [change, reason] of [
  ["usermod --shell /usr/sbin/nologin newcomer", /newcomer has the shell \/usr\/sbin\/nologin/],
  ["usermod --shell /bin/gone newcomer", /newcomer has the shell \/bin\/gone/],
  ["sed -i '/^newcomer:/d' /etc/shadow; sed -i 's/^newcomer:x/newcomer:!/' /etc/passwd", /newcomer is locked/],
  ["pwconv; usermod --lock --shell /bin/false newcomer; chmod o+r /etc/shadow", /no commands, and is locked/],
  ["usermod --expiredate 2020-01-01 newcomer; chmod o+r /etc/shadow", /newcomer has expired/],
]) {
  test(`SSH fails, the reason is given, and its command mends it: ${reason.source}`, async () => {
    await asRoot(change);
    assert.match(await greeting(), /^$|not available|Permission denied/);
    const said = await obstacle();
    assert.match(said, reason);
    await asRoot(said.split("\n").at(-1));
    assert.equal(await obstacle(), null);
    assert.match(await greeting(), /Hello ann/);
  });
}

test("a locked password that only root can see is no obstacle", async () => {
  await asRoot("usermod --lock newcomer; chmod o-r /etc/shadow");
  assert.equal(await obstacle(), null);
  assert.match(await greeting(), /Hello ann/);
});
