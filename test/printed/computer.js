// Someone's own computer, on which printed commands are pasted into a shell. Git has no settings and no credential helper.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { laptop } from "../cli/laptop.js";
import { succeeded } from "../support/processes.js";

/** Its owner answers git's prompts with `login` and `password`, or else the token. `keyFile` becomes their default key. */
export function computer(stack, { login = "", token = "", password = token, keyFile } = {}, moreEnv = {}) {
  const { home, bash } = laptop(stack, null, { COURSEGIT_CA_FILE: stack.caFile, ...moreEnv });
  const write = (name, text, mode = 0o600) => writeFileSync(join(home, name), text, { mode });

  const typist = `echo "$1" >>"$HOME/prompts"; case $1 in Username*) echo "$LOGIN" ;; *) echo "$PASSWORD" ;; esac`;
  write("bin/typist", `#!/bin/sh\n${typist}\n`, 0o755);
  write("prompts", "");
  moveSshHome(home, write);
  mkdirSync(join(home, ".ssh"), { mode: 0o700 });
  copyFileSync(stack.knownHostsFile, join(home, ".ssh/known_hosts"));
  // The default key exchange costs several times the rest of a command.
  write(".ssh/config", "KexAlgorithms curve25519-sha256\n");
  if (keyFile) write(".ssh/id_ed25519", readFileSync(keyFile));

  const env = {
    LOGIN: login,
    PASSWORD: password,
    GIT_ASKPASS: join(home, "bin/typist"),
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_SSL_CAINFO: stack.caFile,
    GIT_SSL_CAPATH: "/nonexistent",
    GIT_CONFIG_PARAMETERS: "'maintenance.auto=false' 'core.fsync=none' 'init.templateDir='",
  };
  const self = {
    home,
    write,
    read: (name) => readFileSync(join(home, name), "utf8"),
    /** Runs in `folder` of the home folder. Detached, so that no prompt can reach the terminal of whoever runs the tests. */
    paste: (script, { folder = "", ...options } = {}) =>
      bash(script, { cwd: join(home, folder), detached: true, ...options, env: { ...env, ...options.env } }),
    must: async (script, options) => succeeded(await self.paste(script, options)),
    output: async (script, options) => (await self.must(script, options)).stdout.trim(),
  };
  return self;
}

/** OpenSSH looks for `~/.ssh` in the passwd file and ignores HOME, so its programs get a passwd file of their own. */
function moveSshHome(home, write) {
  const { username, uid, gid } = userInfo();
  write("passwd", `${username}:x:${uid}:${gid}::${home}:/bin/sh\n`);
  const env = `LD_PRELOAD=libnss_wrapper.so NSS_WRAPPER_PASSWD='${home}/passwd' NSS_WRAPPER_GROUP=/etc/group`;
  // Otherwise a pasted ssh-keygen would write into the real home folder.
  assert.ok(execFileSync("sh", ["-c", `${env} getent passwd ${uid}`]).includes(home), "libnss-wrapper is missing");
  for (const program of ["ssh", "ssh-keygen"])
    write(`bin/${program}`, `#!/bin/sh\n${env} exec /usr/bin/${program} "$@"\n`, 0o755);
}
