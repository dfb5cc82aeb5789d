// Real git and ssh, as one person on one transport, with nothing from this machine's own configuration.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { run, succeeded } from "./processes.js";
import { runInShell } from "./resident-shell.js";

/** `credentials` is {name, secret} on HTTPS, {keyFile} on SSH, or {} for nobody. */
export function gitClient(stack, transport, { name, secret, keyFile } = {}) {
  const sshOptions = [
    ...["-F", "/dev/null", "-i", keyFile ?? "/dev/null"],
    ...["IdentitiesOnly=yes", "BatchMode=yes", `UserKnownHostsFile=${stack.knownHostsFile}`].flatMap((option) => [
      "-o",
      option,
    ]),
    // The default key exchange costs several times the rest of a test.
    ...["-o", "KexAlgorithms=curve25519-sha256"],
  ];
  const env = {
    PATH: process.env.PATH,
    HOME: stack.scratch,
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_TERMINAL_PROMPT: "0",
    GIT_SSL_CAINFO: stack.caFile,
    // Spares each run the system's certificates, and each commit a look for housekeeping.
    GIT_SSL_CAPATH: "/nonexistent",
    GIT_CONFIG_PARAMETERS: "'maintenance.auto=false' 'core.fsync=none' 'init.templateDir='",
    GIT_SSH_COMMAND: ["ssh", ...sshOptions, ...(stack.sharedLogins?.options(keyFile) ?? [])].join(" "),
    GIT_AUTHOR_NAME: "Sample",
    GIT_AUTHOR_EMAIL: "sample@uni.example",
    GIT_COMMITTER_NAME: "Sample",
    GIT_COMMITTER_EMAIL: "sample@uni.example",
  };
  const userinfo = name === undefined ? "" : `${encodeURIComponent(name)}:${encodeURIComponent(secret)}@`;
  const base = transport === "https" ? stack.https.replace("//", `//${userinfo}`) : stack.ssh;
  const newFolder = () => mkdtempSync(join(stack.scratch, "work-"));

  const client = {
    env,
    sshOptions,
    url: (path) => `${base}/${path}.git`,
    git(args, { cwd = stack.scratch, env: moreEnv, ...others } = {}) {
      const options = { cwd, env: { ...env, ...moreEnv }, ...others };
      return Object.keys(others).length > 0 ? run("git", args, options) : runInShell([["git", ...args]], options);
    },
    ssh: (command = [], options = []) => run("ssh", [...sshOptions, ...options, stack.ssh, ...command], { env }),
    lsRemote: (path) => client.git(["ls-remote", client.url(path)]),

    /** The commit of a ref on the server, or null. */
    async head(path, ref = "HEAD") {
      return succeeded(await client.git(["ls-remote", client.url(path), ref])).stdout.slice(0, 40) || null;
    },

    async clone(path, options = []) {
      const dir = newFolder();
      succeeded(await client.git(["-c", "init.defaultBranch=main", "clone", ...options, client.url(path), dir]));
      return workTree(client, dir);
    },

    /** An empty work tree whose origin is `path`. It does not contact the server. */
    async init(path) {
      const work = workTree(client, newFolder());
      await work.must("init", "-b", "main");
      await work.must("remote", "add", "origin", client.url(path));
      return work;
    },

    /** Clones, commits the files, pushes, and returns the commit. */
    async push(path, files) {
      const work = await client.clone(path);
      const commit = await work.commit(files);
      succeeded(await work.push());
      return commit;
    },
  };
  return client;
}

let commits = 0;

function workTree(client, dir) {
  const work = {
    dir,
    git: (...args) => client.git(args, { cwd: dir }),
    must: async (...args) => succeeded(await work.git(...args)).stdout.trim(),
    push: (...args) => work.git("push", "origin", ...(args.length > 0 ? args : ["HEAD"])),

    /** A file whose content is null is deleted. No two commits are alike. */
    async commit(files = { "work.txt": `step ${commits}\n` }, message = `Step ${++commits}`) {
      for (const [name, content] of Object.entries(files)) {
        mkdirSync(dirname(join(dir, name)), { recursive: true });
        if (content === null) rmSync(join(dir, name));
        else writeFileSync(join(dir, name), content);
      }
      const commit = ["git", "-c", "core.abbrev=no", "commit", "--allow-empty", "-m", message];
      const { stdout } = succeeded(await runInShell([["git", "add", "-A"], commit], { cwd: dir, env: client.env }));
      // Its first line is like `[main HASH] Subject`.
      return / ([0-9a-f]{40,})\] /.exec(stdout)[1];
    },
  };
  return work;
}
