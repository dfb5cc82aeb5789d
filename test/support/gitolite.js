// Debian's gitolite in a home of its own, under the account that runs the tests.
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { holdPort } from "@coursegit/operator/dev/ports";
import { supervise } from "@coursegit/operator/dev/supervisor";
import { run, succeeded } from "./processes.js";

const PATH = "/usr/local/bin:/usr/bin:/bin";

/** Sets gitolite up in a new folder inside `parent`. It needs no server until `startSshd`. */
export async function setUpGitolite(parent) {
  const home = mkdtempSync(join(parent, "gitolite-"));
  mkdirSync(join(home, ".ssh"));
  writeFileSync(join(home, ".gitconfig"), "[init]\n\tdefaultBranch = main\n");
  const env = { PATH, HOME: home };
  const command = (args, options) => run("gitolite", args, { cwd: home, env, ...options });
  succeeded(await command(["setup", "-a", "admin"]));

  return {
    home,
    /** Holds conf/ and keydir/, as a checkout of gitolite-admin does. */
    adminDir: join(home, ".gitolite"),
    dir: (name) => join(home, "repositories", `${name}.git`),
    /** Runs `gitolite ARGS`, and resolves to {status, stdout, stderr}. */
    command,

    /** Replaces gitolite.conf, as a push to gitolite-admin would. */
    async configure(conf) {
      writeFileSync(join(home, ".gitolite/conf/gitolite.conf"), conf);
      succeeded(await command(["compile"]));
    },

    async addKey(login, publicKey) {
      mkdirSync(join(home, ".gitolite/keydir"), { recursive: true });
      writeFileSync(join(home, `.gitolite/keydir/${login}.pub`), `${publicKey}\n`);
      succeeded(await command(["../triggers/post-compile/ssh-authkeys"]));
    },

    startSshd: () => startSshd(home, env),
  };
}

/** An sshd on loopback. The caller stops it. */
async function startSshd(home, env) {
  const [keyFile, pidFile, configFile] = ["host-key", "sshd.pid", "sshd.conf"].map((name) => join(home, name));
  succeeded(await run("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-f", keyFile]));
  const { port, release } = await holdPort();
  const config = [
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey ${keyFile}`,
    `PidFile ${pidFile}`,
    `AuthorizedKeysFile ${home}/.ssh/authorized_keys`,
    `SetEnv HOME=${home}`,
    "AuthenticationMethods publickey",
    "StrictModes no",
    // The default key exchange costs several times the rest of a push.
    "KexAlgorithms curve25519-sha256",
  ];
  writeFileSync(configFile, `${config.join("\n")}\n`);
  release();
  const argv = ["/usr/sbin/sshd", "-D", "-e", "-f", configFile];
  const isReady = async () => (await run("test", ["-s", pidFile])).status === 0;
  const sshd = supervise("sshd", { argv, env, logFile: join(home, "sshd.log"), isReady }, () => {});
  await sshd.start();
  return {
    url: `ssh://${userInfo().username}@127.0.0.1:${port}`,
    hostKey: readFileSync(`${keyFile}.pub`, "utf8").trim(),
    start: () => sshd.start(),
    stop: () => sshd.stop(),
  };
}
