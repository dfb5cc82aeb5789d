// What coursegit is measured against. Each has the local stack's sshd or nginx settings, and the same git settings.
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { accepts } from "@coursegit/gate/process/sockets";
import { holdPort } from "@coursegit/operator/dev/ports";
import { supervise } from "@coursegit/operator/dev/supervisor";
import { run, succeeded } from "../support/processes.js";
import { git } from "./samples.js";

const PATH = "/usr/local/bin:/usr/bin:/bin";
const siteFile = (stack, name) => readFileSync(join(stack.settings.siteDir, name), "utf8");

async function startPart(bench, home, name, argv, isReady) {
  const part = supervise(
    name,
    { argv, env: { PATH, HOME: home }, logFile: join(home, `${name}.log`), isReady },
    () => {},
  );
  await part.start();
  bench.after(() => part.stop());
}

const wrotePid = (file) => async () => (await run("test", ["-s", file])).status === 0;

/** A home whose git syncs and checks objects as coursegit's does, without its hooks. */
function newHome(stack) {
  const home = mkdtempSync(join(stack.scratch, "rival-"));
  mkdirSync(join(home, ".ssh"));
  writeFileSync(
    join(home, ".gitconfig"),
    `${siteFile(stack, "gitconfig").replace(/^\thooksPath.*$/m, "")}[init]\n\tdefaultBranch = main\n`,
  );
  return home;
}

/** The stack's sshd, with a file of keys, or another look-up, in place of ours. */
async function startSshd(bench, stack, home, lookUp = "none") {
  const held = await holdPort();
  const [pidFile, configFile] = ["pid", "conf"].map((ending) => join(home, `sshd-${held.port}.${ending}`));
  const dropIn = siteFile(stack, "sshd.conf")
    .replace(/^ *AuthorizedKeysCommand .*$/m, `AuthorizedKeysCommand ${lookUp}`)
    .replace(
      "AuthorizedKeysFile none",
      `AuthorizedKeysFile ${lookUp === "none" ? `${home}/.ssh/authorized_keys` : "none"}`,
    );
  const config = siteFile(stack, "local-sshd.conf")
    .replace(/^ListenAddress .*$/m, `ListenAddress 127.0.0.1:${held.port}\nStrictModes no`)
    .replace(/^PidFile .*$/m, `PidFile ${pidFile}`)
    .replace(/^SetEnv /m, `SetEnv HOME=${home} `)
    .replace(/^Include .*$/m, () => dropIn);
  writeFileSync(configFile, config);
  held.release();
  await startPart(bench, home, "sshd", ["/usr/sbin/sshd", "-D", "-e", "-f", configFile], wrotePid(pidFile));
  return `ssh://${userInfo().username}@127.0.0.1:${held.port}`;
}

async function startNginx(bench, stack, home) {
  const socket = join(home, "fcgiwrap.sock");
  const backend = join(await git(home, ["--exec-path"]), "git-http-backend");
  const fcgiwrap = ["/usr/sbin/fcgiwrap", "-c", `${stack.settings.gitWorkers}`, "-p", backend, "-s", `unix:${socket}`];
  await startPart(bench, home, "fcgiwrap", fcgiwrap, () => accepts(socket));

  const held = await holdPort();
  const location = `location / {
    client_max_body_size 0;
    include /etc/nginx/fastcgi_params;
    fastcgi_param GIT_PROJECT_ROOT ${home};
    fastcgi_param GIT_HTTP_EXPORT_ALL 1;
    fastcgi_param SCRIPT_FILENAME ${backend};
    fastcgi_param HOME ${home};
    fastcgi_param PATH_INFO $uri;
    fastcgi_buffers 16 64k;
    fastcgi_pass unix:${socket};
  }`;
  const config = siteFile(stack, "local-nginx.conf")
    .replace(/^pid .*$/m, `pid ${home}/nginx.pid;`)
    .replaceAll(`${stack.dir}/tmp/`, `${home}/`)
    .replace(/^ *(include .*upstreams.*|listen 127\.0\.0\.1:\d+ backlog.*)$/gm, "")
    .replace(/listen 127\.0\.0\.1:\d+ ssl/, `listen 127.0.0.1:${held.port} ssl`)
    .replace(/include .*locations.*/, () => location);
  writeFileSync(join(home, "nginx.conf"), config);
  held.release();
  await startPart(
    bench,
    home,
    "nginx",
    ["/usr/sbin/nginx", "-e", "stderr", "-c", join(home, "nginx.conf")],
    wrotePid(join(home, "nginx.pid")),
  );
  return `https://127.0.0.1:${held.port}`;
}

/** The same servers, checking nothing: one key that runs git, and nginx without authentication. */
export async function startFloor(bench, stack, { publicKey }) {
  const home = newHome(stack);
  const command = `set -- $SSH_ORIGINAL_COMMAND; repo=\${2#?}; exec git \${1#git-} $HOME\${repo%?}`;
  writeFileSync(join(home, ".ssh/authorized_keys"), `restrict,command="${command}" ${publicKey}\n`);
  // The least that any design with a key look-up can cost: the three starts of sh, with nothing in them.
  writeFileSync(join(home, "shell"), `${command}\n`);
  writeFileSync(join(home, "keys"), `echo 'restrict,command="exec /bin/sh ${home}/shell" ${publicKey}'\n`);
  const scripts = await startSshd(bench, stack, home, `/bin/sh ${home}/keys`);
  const bases = { scripts, ssh: await startSshd(bench, stack, home), https: await startNginx(bench, stack, home) };
  return {
    async addRepository(name, transport) {
      await git(home, ["init", "--bare", "-b", "main", "--template=", `${name}.git`]);
      return `${bases[transport]}/${name}.git`;
    },
  };
}

export async function startGitolite(bench, stack) {
  const home = newHome(stack);
  const gitolite = async (...args) =>
    succeeded(await run("gitolite", args, { cwd: home, env: { PATH, HOME: home }, timeout: 0 }));
  await gitolite("setup", "-a", "admin");
  const base = await startSshd(bench, stack, home);
  return {
    url: (name) => `${base}/${name}.git`,
    dir: (name) => join(home, "repositories", `${name}.git`),

    /** Makes repositories, each given as [name, its writer], as a push to gitolite-admin would. */
    async configure(repositories) {
      writeFileSync(
        join(home, ".gitolite/conf/gitolite.conf"),
        repositories.map(([name, login]) => `repo ${name}\n  RW+ = ${login}\n`).join(""),
      );
      await gitolite("compile");
    },

    /** Has gitolite check each key, and write its authorized_keys. */
    async addKeys(people) {
      mkdirSync(join(home, ".gitolite/keydir"), { recursive: true });
      for (const { login, publicKey } of people)
        writeFileSync(join(home, `.gitolite/keydir/${login}.pub`), `${publicKey}\n`);
      await gitolite("../triggers/post-compile/ssh-authkeys");
    },

    /** The lines that `addKeys` would write, without its minutes of checking. */
    writeKeys(people) {
      const options = "no-port-forwarding,no-X11-forwarding,no-agent-forwarding,no-pty";
      const line = ({ login, publicKey }) =>
        `command="/usr/share/gitolite3/gitolite-shell ${login}",${options} ${publicKey}\n`;
      writeFileSync(join(home, ".ssh/authorized_keys"), people.map(line).join(""));
    },
  };
}
