/** Judges what `sshd -T` says is in effect, for the git account and for everyone else. */
import { realpathSync, statSync } from "node:fs";
import { gitAccount, launcherPath } from "@coursegit/core/settings";
import { findAccount, groupNames, isLocked } from "../site/accounts.ts";
import { foldersAbove } from "./access.ts";
import { type Finding, fault, inspect, type Site } from "./check.ts";

/** A keyword's values, joined by spaces. */
type Effective = (keyword: string) => string;

async function effectiveFor({ sshdConfig }: Site, user: string): Promise<Effective | string> {
  const args = ["-T", ...(sshdConfig ? ["-f", sshdConfig] : []), "-C", `user=${user},host=client,addr=192.0.2.1`];
  const { ok, stdout, stderr } = await inspect("sshd", args);
  if (!ok) return stderr;
  const lines = stdout.split("\n");
  return (keyword) =>
    lines.flatMap((line) => (line.startsWith(`${keyword} `) ? line.slice(keyword.length + 1) : [])).join(" ");
}

export async function* checkSshd(site: Site): AsyncIterable<Finding> {
  const { settings } = site;
  const git = gitAccount(settings);
  const launcher = launcherPath(settings);
  const [ours, others] = await Promise.all([effectiveFor(site, git), effectiveFor(site, "someone-else")]);
  if (typeof ours === "string" || typeof others === "string") {
    return yield fault(`sshd -T fails: ${ours}`, "Run the doctor as root, and correct what sshd names.");
  }
  const mend = `Include ${settings.siteDir}/sshd.conf, take out any line that overrides it, and reload sshd.`;
  const command = ours("authorizedkeyscommand");
  const looksUp = command.includes(launcher);
  const isLoginShell = findAccount(git)?.shell === launcher;

  const rules: [keyword: string, isRight: (value: string) => boolean, harm: string][] = [
    ["authorizedkeyscommand", () => looksUp || isLoginShell, "no key is looked up"],
    ["authorizedkeyscommanduser", (user) => !looksUp || user === settings.accounts.keys, "the look-up fails"],
    ["exposeauthinfo", (value) => !isLoginShell || value === "yes", "the login shell cannot tell who has come"],
    ["authorizedkeysfile", (value) => isLoginShell || value === "none", "a key in that file gets a shell"],
    ["trustedusercakeys", (value) => isLoginShell || value === "none", "a certificate gets a shell"],
    ["authenticationmethods", (value) => value === "publickey", "a password may get a shell, or a key may not do"],
    ["forcecommand", (value) => value === "none", "coursegit's own command is not run"],
    ["chrootdirectory", (value) => value === "none", "the repositories are out of reach"],
    ["acceptenv", (value) => matches(value, ["GIT_PROTOCOL"]), "clients fall back to git's protocol v0"],
    [
      "maxstartups",
      (value) => Number.parseInt(value, 10) >= 100,
      "connections are dropped when a class clones at once",
    ],
  ];
  for (const [keyword, isRight, harm] of rules) {
    if (!isRight(ours(keyword))) yield fault(`For ${git}, ${keyword} is "${ours(keyword)}", so ${harm}.`, mend);
  }
  if (others("authorizedkeyscommand").includes(launcher)) {
    yield fault("coursegit's key look-up applies to other accounts too.", `Keep it inside "Match User ${git}".`);
  }
  if (looksUp) yield* judgeProgram(command.replace(/^"([^"]+)".*|^(\S+).*/, "$1$2"));
  yield* judgeAdmission(ours, git);
}

function* judgeProgram(program: string): Iterable<Finding> {
  const real = realpathSync(program);
  const unsafe = [...foldersAbove(real), real].find((path) => statSync(path).uid !== 0 || statSync(path).mode & 0o022);
  if (!unsafe) return;
  yield fault(
    `sshd refuses every key, because others than root can change ${unsafe}.`,
    "Start the AuthorizedKeysCommand with /bin/sh, as the rendered drop-in does.",
  );
}

function* judgeAdmission(ours: Effective, git: string): Iterable<Finding> {
  for (const [kind, names] of Object.entries({ Users: [git], Groups: groupNames(git) })) {
    const [allowed, denied] = [ours(`allow${kind.toLowerCase()}`), ours(`deny${kind.toLowerCase()}`)];
    // A pattern may end in @host. Allowing some hosts lets students in, and denying some does not keep them out.
    if ((allowed && !matches(allowed.replace(/@\S+/g, ""), names)) || matches(denied, names)) {
      yield fault(`Allow${kind} or Deny${kind} keeps ${git} out.`, `Let ${git} in there, and reload sshd.`);
    }
  }
  if (ours("usepam") !== "yes" && isLocked(git)) {
    yield fault(`${git} is locked, so sshd refuses every key.`, `Run usermod --password '*' ${git}.`);
  }
}

function matches(patterns: string, names: string[]): boolean {
  const escaped = patterns.replace(/[.+^$(){}|[\]\\]/g, "\\$&");
  const pattern = new RegExp(`^(${escaped.replaceAll("*", ".*").replaceAll("?", ".").replaceAll(" ", "|")})$`);
  return names.some((name) => pattern.test(name));
}
