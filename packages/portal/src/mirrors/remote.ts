/**
 * Talks to the other server. Git runs in a repository of its own, which borrows the objects. So no setting or ref of
 * the real repository has any effect, and a hidden ref cannot be sent by mistake.
 */
import { appendFile, mkdir } from "node:fs/promises";
import { join } from "node:path";
import { throwRefusal } from "@coursegit/core/refusal";
import { printable } from "@coursegit/core/text";
import type { Db } from "@coursegit/db/connection";
import { BARE_CONFIG } from "@coursegit/repos/folders";
import { lines } from "@coursegit/repos/git";
import type { Address } from "./address.ts";
import { asKeyFile, pinnedHostKeys, privateKeyOf } from "./credentials.ts";
import type { MirrorRow } from "./mirrors.queries.ts";
import { type ProgramResult, runProgram, withPrivateFolder } from "./programs.ts";

const LIST_SECONDS = 60;
const PUSH_SECONDS = 3600;
/** A push that makes no progress for this long has failed. */
const STALL_SECONDS = 120;

export interface Remote {
  /** Its refs. An annotated tag has a second entry, `NAME^{}`, for what it points to. */
  refs(): Promise<Map<string, string>>;
  push(refspecs: string[]): Promise<void>;
}

interface Connection {
  mirror: MirrorRow;
  address: Address;
  /** With `{path}` filled in. */
  url: string;
  /** The repository whose objects are sent. */
  dir: string;
  signal: AbortSignal;
}

/** How git signs in. Secrets go into files or the environment, because every account can read a command line. */
interface SignIn {
  files: Record<string, string>;
  env: Record<string, string>;
  /** Texts to remove from what the other side says. */
  secrets: string[];
}

const GIT_CONFIG = `${BARE_CONFIG}[pack]
threads = 1
[http]
followRedirects = false
lowSpeedLimit = 1
lowSpeedTime = ${STALL_SECONDS}
[remote "mirror"]
`;

const SSH_CONFIG = `BatchMode yes
PreferredAuthentications publickey
IdentityFile key
IdentitiesOnly yes
IdentityAgent none
StrictHostKeyChecking yes
HostKeyAlias mirror
UserKnownHostsFile known_hosts
GlobalKnownHostsFile /dev/null
UpdateHostKeys no
ConnectTimeout 30
ServerAliveInterval ${STALL_SECONDS / 4}
ServerAliveCountMax 4
LogLevel ERROR
`;

async function bySsh(db: Db, { mirror, address, signal }: Connection): Promise<SignIn> {
  const hostKeys = await pinnedHostKeys(db, mirror, address, signal);
  const files = {
    ssh_config: SSH_CONFIG,
    key: asKeyFile(await privateKeyOf(db, mirror)),
    known_hosts: hostKeys.map((key) => `mirror ${key}\n`).join(""),
  };
  return { files, env: { GIT_SSH_COMMAND: "ssh -F ssh_config", GIT_SSH_VARIANT: "ssh" }, secrets: [] };
}

function byHttps({ mirror, address }: Connection): SignIn {
  const signIn: SignIn = { files: {}, env: {}, secrets: [] };
  if (mirror.ca !== null) {
    signIn.files["ca.pem"] = mirror.ca;
    signIn.env.GIT_SSL_CAINFO = "ca.pem";
  }
  const username = mirror.username ?? address.login?.username;
  const password = mirror.password ?? address.login?.password;
  if (!username && !password) return signIn;
  // A server that takes a token as the password ignores the user's name, but needs one.
  const basic = Buffer.from(`${username || "git"}:${password ?? ""}`).toString("base64");
  Object.assign(signIn.env, {
    GIT_CONFIG_COUNT: "1",
    GIT_CONFIG_KEY_0: "http.extraHeader",
    GIT_CONFIG_VALUE_0: `Authorization: Basic ${basic}`,
  });
  // The user's name can be the token, with no password or a dummy one. Tokens are long, and names are not.
  const isToken = !password || (username ?? "").length >= 20;
  signIn.secrets = [basic, password ?? "", isToken ? (username ?? "") : ""].filter(Boolean);
  return signIn;
}

const setting = (name: string, value: string): string => `${name} = "${value.replace(/["\\]/g, "\\$&")}"\n`;

/** Some servers make a repository at its first push, and until then answer in these words. */
const NOT_THERE_YET = /not (be )?found|does not appear to be a git repository/i;

/** The methods of `Remote` throw `Refused` if git fails, with a message that holds no secret. */
export async function withRemote<T>(db: Db, connection: Connection, work: (remote: Remote) => Promise<T>): Promise<T> {
  const { address, url, dir, signal } = connection;
  const signIn = address.protocol === "ssh" ? await bySsh(db, connection) : byHttps(connection);
  const files = { ...signIn.files, HEAD: "ref: refs/heads/main\n", config: GIT_CONFIG + setting("url", url) };
  return withPrivateFolder(files, async (folder) => {
    await mkdir(join(folder, "refs"));
    const env = {
      GIT_DIR: folder,
      GIT_OBJECT_DIRECTORY: join(dir, "objects"),
      GIT_CONFIG_NOSYSTEM: "1",
      GIT_TERMINAL_PROMPT: "0",
      GIT_ALLOW_PROTOCOL: address.protocol,
      ...signIn.env,
    };
    const git = (args: string[], timeoutSeconds: number) =>
      runProgram("git", args, { folder, env, timeoutSeconds, signal });
    return work({
      async refs() {
        const result = await git(["ls-remote", "mirror"], LIST_SECONDS);
        if (!result.ok && NOT_THERE_YET.test(result.stderr)) return new Map();
        if (!result.ok) fail(connection, signIn, result);
        const listed = lines(result.stdout).map((line) => line.split("\t"));
        return new Map(listed.map(([object = "", ref = ""]) => [ref, object]));
      },
      async push(refspecs) {
        // There can be more refs than a command line holds.
        await appendFile(join(folder, "config"), refspecs.map((refspec) => setting("push", refspec)).join(""));
        const result = await git(["push", "--porcelain", "--no-verify", "mirror"], PUSH_SECONDS);
        if (!result.ok) fail(connection, signIn, result);
      },
    });
  });
}

/** Lines that git adds to every failure. */
const FILLER =
  /^(hint:|Please make sure|and the repository exists|fatal: Could not read from remote|error: failed to push)/;

function fail({ mirror: { name } }: Connection, { secrets }: SignIn, { stdout, stderr }: ProgramResult): never {
  const set = `coursegit mirrors set ${name}`;
  if (/Host key verification failed/.test(stderr)) {
    const next = `If its operator confirms a new key, pin that: ${set} --host-key FILE`;
    throwRefusal("conflict", "The other server's host key is not the pinned one, so nothing was sent.", next);
  }
  if (/Permission denied \(publickey/.test(stderr)) {
    const next = `Give it write access there. It is the line "public key" of coursegit mirrors show ${name}`;
    throwRefusal("conflict", "The other server does not accept the mirror's key.", next);
  }
  if (/could not read (Username|Password)|Authentication failed/.test(stderr)) {
    const next = `Correct them: ${set} --username NAME --password`;
    throwRefusal("conflict", "The other server does not accept the user name and password.", next);
  }
  const rejected = lines(stdout)
    .filter((line) => line.startsWith("!"))
    .map((line) => line.replace(/^[^:]*:/, ""));
  let said = [...rejected.slice(0, 3), ...lines(stderr).filter((line) => !FILLER.test(line))].join(" ");
  for (const secret of secrets) said = said.replaceAll(secret, "(secret)");
  const next = /certificate/i.test(said) ? `For a private CA, run: ${set} --ca FILE` : "";
  throwRefusal("conflict", printable(said.replace(/\s+/g, " ").trim(), 600) || "Git failed, and gave no reason.", next);
}
