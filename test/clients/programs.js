// The git clients that students use, each behind the same two calls: clone(path) and push(work).
import { appendFileSync, copyFileSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { run, succeeded } from "../support/processes.js";
import { signedIn } from "../web/visitor.js";

const python = (script) => ["/usr/bin/python3", join(import.meta.dirname, script)];

/** `prepare` fills a person's home folder, and returns what the program needs in its environment. */
const PROGRAMS = {
  git: { command: ["git"], pushArguments: ["origin", "main"], passwordInUrl: true },
  libgit2: { command: python("with-libgit2.py") },
  dulwich: { command: python("with-dulwich.py"), prepare: prepareDulwich },
  JGit: { command: ["jgit"], pushArguments: ["origin", "main"], prompts: true, prepare: prepareJgit },
  plink: { command: ["git"], pushArguments: ["origin", "main"], transports: ["ssh"], prepare: preparePlink },
};

/** Each client, on each transport that it has. */
export const CLIENTS = Object.entries(PROGRAMS).flatMap(([name, { transports = ["https", "ssh"] }]) =>
  transports.map((transport) => ({ name, transport })),
);

/** Gives sshd an ECDSA host key, as Debian's has, and Java the stack's certificate. JSch knows no Ed25519. */
export async function welcomeJava(stack) {
  const { keyFile, publicKey } = await stack.keyPair(["-t", "ecdsa"]);
  const config = join(stack.settings.siteDir, "local-sshd.conf");
  await stack.without("sshd", () => writeFileSync(config, `HostKey "${keyFile}"\n${readFileSync(config, "utf8")}`));
  appendFileSync(stack.knownHostsFile, `[127.0.0.1]:${new URL(stack.ssh).port} ${publicKey}\n`);
  const store = ["-keystore", join(stack.scratch, "trust.jks"), "-storetype", "jks", "-storepass", "changeit"];
  succeeded(await run("keytool", ["-importcert", "-noprompt", "-file", stack.caFile, ...store]));
}

async function prepareJgit({ stack, person, home }) {
  // JSch reads no Ed25519 key, so this follows the account page's advice for it.
  const { text } = await (await signedIn(stack, person)).open("/-/account");
  const keyFile = join(home, ".ssh/id_ecdsa");
  succeeded(await run("sh", ["-c", `${/ssh-keygen -t ecdsa.*/.exec(text)[0]} -N "" -f ${keyFile}`]));
  await stack.insert("ssh_keys", { userId: person.id, publicKey: readFileSync(`${keyFile}.pub`, "utf8").trim() });
  writeFileSync(join(home, ".ssh/config"), `Host *\n  IdentityFile ${keyFile}\n`);
  const options = [
    `-Duser.home=${home}`,
    `-Djavax.net.ssl.trustStore=${join(stack.scratch, "trust.jks")}`,
    // These halve the time that Java takes to start.
    "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
  ];
  // Debian's jgit leaves these out of its class path, and does not start without them.
  const jars = [
    "org.eclipse.jgit.lfs",
    "org.eclipse.jgit.http.apache",
    "httpclient",
    "httpcore",
    "commons-logging",
    "gson",
  ];
  return {
    JAVA_TOOL_OPTIONS: options.join(" "),
    JGIT_CLASSPATH: jars.map((jar) => `/usr/share/java/${jar}.jar`).join(":"),
  };
}

function prepareDulwich({ stack, home }) {
  writeFileSync(join(home, ".gitconfig"), `[http]\n  sslCAInfo = ${stack.caFile}\n`);
  return { SSL_CERT_FILE: stack.caFile };
}

async function preparePlink({ stack, person, home }) {
  const key = join(home, "key.ppk");
  succeeded(await run("puttygen", [person.keyFile, "-o", key], { env: { PATH: process.env.PATH, HOME: home } }));
  const { stdout } = succeeded(await run("ssh-keygen", ["-lf", stack.knownHostsFile]));
  return { GIT_SSH_COMMAND: `plink -batch -noagent -i ${key} -hostkey ${/SHA256:\S+/.exec(stdout)[0]}` };
}

/** One person with one client. Results are {status, said}: a client may print a reason on either stream. */
export async function clientOf(stack, person, { name, transport }, secret = person.token) {
  const { command, pushArguments = [], passwordInUrl, prompts, prepare } = PROGRAMS[name];
  const home = mkdtempSync(join(stack.scratch, "home-"));
  mkdirSync(join(home, ".ssh"));
  copyFileSync(stack.knownHostsFile, join(home, ".ssh/known_hosts"));
  const git = person.via(transport, secret);
  const env = {
    ...git.env,
    HOME: home,
    LOGIN: person.login,
    SECRET: secret,
    KEY_FILE: person.keyFile,
    ...(await prepare?.({ stack, person, home })),
  };
  const url = (path) => (passwordInUrl ? git : stack.client(transport)).url(path);

  async function start(args, cwd) {
    const words = [...command, ...args];
    // `script` gives the program a terminal, the only place where it asks for a password.
    const { status, stdout, stderr } =
      prompts && transport === "https"
        ? await run("script", ["-qec", words.join(" "), "/dev/null"], {
            env,
            cwd,
            input: `${person.login}\n${secret}\n`,
          })
        : await run(words[0], words.slice(1), { env, cwd });
    return { status, said: stdout + stderr };
  }

  return {
    async clone(path) {
      const dir = join(mkdtempSync(join(home, "clone-")), "work");
      return { ...(await start(["clone", url(path), dir], home)), dir };
    },

    /** Pushes `main` of a work tree to `path`. */
    async push(dir, path) {
      succeeded(await git.git(["remote", "set-url", "origin", url(path)], { cwd: dir }));
      return start(["push", ...pushArguments], dir);
    },
  };
}
