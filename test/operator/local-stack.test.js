// `npm start`, as a newcomer meets it.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { refused, run, succeeded, until } from "../support/processes.js";
import { visitor } from "../web/visitor.js";

const home = mkdtempSync(join(tmpdir(), "cg-start-"));
chmodSync(home, 0o755);
after(() => rmSync(home, { recursive: true, force: true }));
const isRoot = process.getuid() === 0;
const isAlive = (pid) => existsSync(`/proc/${pid}`);

async function start(t, [program, ...args], dir, options = {}) {
  const child = spawn(program, [...args, "--dir", dir], options);
  const exited = once(child, "close");
  t.after(() => child.kill() && exited);
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  await until(
    "the stack",
    () => output.includes("Stop with Ctrl-C") || (child.exitCode !== null && assert.fail(output)),
  );
  const info = () => JSON.parse(readFileSync(join(dir, "stack.json"), "utf8"));
  return { output, info, stop: (signal) => child.kill(signal) && exited };
}

const commandsOf = (output) => output.match(/(?<=^ {2})\S.*/gm);

/** A new terminal, in a folder that is also its home. */
function terminal() {
  const cwd = mkdtempSync(join(home, "paste-"));
  chmodSync(cwd, 0o777);
  return async (line) =>
    succeeded(await run("sh", ["-ec", line], { cwd, env: { PATH: process.env.PATH, HOME: cwd } })).stdout;
}

/** Pastes each printed command, and pushes from each clone. Returns what each clone held before, and what the others said. */
async function paste(output) {
  const sh = terminal();
  const [held, others] = [{}, []];
  for (const line of commandsOf(output.slice(output.indexOf("coursegit is running")))) {
    if (!line.includes("git clone")) {
      others.push(line);
      continue;
    }
    const folder = line.split(" ").at(-1);
    await sh(line);
    assert.match(await sh(`node ${folder}/line.js`), /^#\.+$/m);
    held[folder] = await sh(
      `cd ${folder} && git log --format=%s && git -c user.name=A -c user.email=a@uni.example commit -q --allow-empty -m ${folder} && git push -q`,
    );
  }
  return { held, said: await sh([...others, "coursegit whoami --json"].join("\n")) };
}

const STARTER = "Starter code, version 1\n";

test("npm start serves a sample course, restarts what dies, stops on a signal, and keeps its data", async (t) => {
  const dir = join(home, "a state folder whose path has spaces, and is far too long for the path of a unix socket");
  const first = await start(t, ["npm", "start", "--"], dir);
  const { held, said } = await paste(first.output);
  assert.deepEqual(held, {
    "ann-https": STARTER,
    "bob-https": STARTER,
    "ann-ssh": `ann-https\n${STARTER}`,
    "bob-ssh": `bob-https\n${STARTER}`,
  });
  assert.match(said, /^Hello ann\..*^Signed in to \S+ as teacher\..*^bob +bob +[0-9a-f]{7}.*"login": "teacher"/ms);
  const [, password, site] = /password is (\w+)\. To browse, open (\S+)\/ /.exec(first.output);
  for (const login of ["ann", "teacher"])
    assert.match((await visitor({ http: site }).signIn(login, password)).text, /Draw a line/);
  refused(await run(process.execPath, ["dist/coursegit.js", "dev", "--dir", dir]), /already running/);

  const { pids, https } = first.info();
  assert.deepEqual(Object.keys(pids).sort(), ["database", "fcgiwrap", "nginx", "portal", "service", "sshd"]);
  for (const pid of Object.values(pids)) process.kill(pid, "SIGKILL");
  await until("new processes", () => Object.entries(first.info().pids).every(([name, pid]) => pid !== pids[name]));
  await until("health", () =>
    fetch(`${first.info().http}/api/health`).then(
      ({ ok }) => ok,
      () => false,
    ),
  );
  const restarted = Object.values(first.info().pids);
  await first.stop("SIGTERM");
  assert.deepEqual(restarted.filter(isAlive), []);

  const squatter = createServer().listen(new URL(https).port, "127.0.0.1");
  t.after(() => squatter.close());
  const second = await start(t, [process.execPath, "dist/coursegit.js", "dev"], dir);
  assert.notEqual(second.info().https, https);
  assert.equal((await paste(second.output)).held["bob-https"], `bob-ssh\nbob-https\n${STARTER}`);
  assert.deepEqual(await second.stop("SIGINT"), [0, null]);
});

/** Root lends the run an ordinary account, known only inside a mount namespace of its own. */
function asOrdinaryUser(command) {
  if (!isRoot) return command;
  const passwd = join(home, "passwd");
  writeFileSync(passwd, `${readFileSync("/etc/passwd", "utf8")}newcomer:*:61234:61234::${home}:/bin/sh\n`);
  const script = `mount --bind ${passwd} /etc/passwd && exec setpriv --reuid 61234 --regid 61234 --clear-groups "$@"`;
  return ["unshare", "--mount", "sh", "-c", script, "sh", ...command];
}

function readableCopy(name, paths) {
  const copy = join(home, name);
  for (const path of paths) cpSync(path, join(copy, path), { recursive: true });
  return copy;
}

test("the stack works for a user who is not root", async (t) => {
  const copy = readableCopy("copy", ["dist", "nginx", "sshd", "infra", "package.json", "node_modules/@node-rs"]);
  mkdirSync(join(home, "open"));
  chmodSync(join(home, "open"), 0o777);
  const command = asOrdinaryUser([process.execPath, join(copy, "dist/coursegit.js"), "dev"]);
  const stack = await start(t, command, join(home, "open/state"), { cwd: home });
  assert.doesNotMatch(stack.info().ssh, /root@/);
  if (isRoot)
    succeeded(await run("sh", ["-c", "chown root open/state/sample/*.key open/state/sample/*.ssh"], { cwd: home }));
  assert.equal((await paste(stack.output)).held["ann-ssh"], `ann-https\n${STARTER}`);
});

test("an account without a shell is told why there are no SSH commands, and --empty still shows the command line", async (t) => {
  const { username, uid, gid } = userInfo();
  const passwd = join(home, "no-shell");
  writeFileSync(passwd, `${username}:x:${uid}:${gid}::${home}:/usr/sbin/nologin\n`);
  const account = { LD_PRELOAD: "libnss_wrapper.so", NSS_WRAPPER_PASSWD: passwd, NSS_WRAPPER_GROUP: "/etc/group" };
  const [dev, dir] = [[process.execPath, "dist/coursegit.js", "dev"], join(home, "without-ssh")];
  const options = { env: { ...process.env, ...account } };

  const empty = await start(t, [...dev, "--empty"], dir, options);
  assert.match(empty.output, /SSH will not work.*nologin/);
  // The remedy changes the machine's own account, so it is not run here.
  const withoutRemedy = (output) => output.replace(/^ +usermod .*/m, "");
  assert.match((await paste(withoutRemedy(empty.output))).said, /as the admin.*"admin": true/s);
  await empty.stop("SIGTERM");

  const { output } = await start(t, dev, dir, options);
  assert.match(output, /SSH will not work.*nologin/);
  assert.doesNotMatch(output, /ssh:\/\//);
  assert.deepEqual((await paste(withoutRemedy(output))).held, { "ann-https": STARTER, "bob-https": STARTER });
});

test("without the rights to install a missing package, the set-up prints the command to run", async () => {
  const copy = readableCopy("bare", ["infra/bootstrap.sh"]);
  const script = join(copy, "infra/bootstrap.sh");
  writeFileSync(
    script,
    readFileSync(script, "utf8").replace("netcat-openbsd", "no-such-package").replace("sudo -n true", "false"),
  );
  const [program, ...args] = asOrdinaryUser(["sh", script, "run"]);
  const { stderr } = refused(await run(program, args, { cwd: home }), /missing: no-such-package/);
  assert.ok(stderr.includes(`sudo sh '${script}' run --debian-only`));
});
