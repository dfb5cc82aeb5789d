/** Judges what `sshd -T` says is in effect, for the git account and for everyone else. */
import { existsSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { gitAccount, launcherPath } from "@coursegit/core/settings";
import { findSystemAccount, groupNames, hasExpired, isLocked } from "../site/accounts.ts";
import { everydayPenalties } from "../site/sshd-penalties.ts";
import { foldersAbove } from "./access.ts";
import { type Finding, fault, warning } from "./check.ts";
import type { Installation } from "./installation.ts";
import { commandLine, coursegit, RELOAD_SSHD, shell } from "./remedies.ts";
import { readSshdConfig, type SshdConfig, unreadable } from "./sshd-config.ts";

const DROP_INS = "/etc/ssh/sshd_config.d";
/** sshd prints these only if they are set, or only in some versions. */
const OPTIONAL = [
  "authorizedkeysfile",
  "acceptenv",
  "allowusers",
  "denyusers",
  "allowgroups",
  "denygroups",
  "persourcepenalties",
];

export async function* checkSshd(installation: Installation): AsyncIterable<Finding> {
  const { settings } = installation;
  const git = gitAccount(settings);
  const launcher = launcherPath(settings);
  const [ours, others] = await Promise.all([
    readSshdConfig(installation, git),
    readSshdConfig(installation, "someone-else"),
  ]);
  if (typeof ours === "string" || typeof others === "string") {
    const complaint = typeof ours === "string" ? ours : others;
    return yield fault(`sshd -T fails: ${complaint}`, "Run the doctor as root, and correct what sshd names.");
  }
  const mend = `Include ${settings.siteDir}/sshd.conf, take out any line that overrides it, and reload sshd.`;
  const command = ours.get("authorizedkeyscommand") ?? "";
  const looksUp = command.includes(launcher);
  const isLoginShell = findSystemAccount(git)?.shell === launcher;

  const rules: [keyword: string, isRight: (value: string) => boolean, harm: string][] = [
    ["authorizedkeyscommand", () => looksUp || isLoginShell, "no key is looked up"],
    ["authorizedkeyscommanduser", (user) => !looksUp || user === settings.accounts.keys, "the look-up fails"],
    ["exposeauthinfo", (value) => !isLoginShell || value === "yes", "the login shell cannot tell who has come"],
    ["authorizedkeysfile", (value) => isLoginShell || ["none", ""].includes(value), "a key in that file gets a shell"],
    ["trustedusercakeys", (value) => isLoginShell || value === "none", "a certificate gets a shell"],
    ["authenticationmethods", (value) => value === "publickey", "a password may get a shell, or a key may not do"],
    ["pubkeyauthentication", (value) => value === "yes", "every key is refused"],
    ["forcecommand", (value) => value === "none", "coursegit's own command is not run"],
    ["chrootdirectory", (value) => value === "none", "the repositories are out of reach"],
    ["acceptenv", (value) => matches(value, ["GIT_PROTOCOL"]), "clients fall back to git's protocol v0"],
    [
      "maxstartups",
      (value) => Number.parseInt(value, 10) >= 100,
      "connections are dropped when a class clones at once",
    ],
  ];
  const required = rules.map(([keyword]) => keyword).filter((keyword) => !OPTIONAL.includes(keyword));
  const unread = [
    ...required.filter((keyword) => !ours.has(keyword) || !others.has(keyword)),
    ...(await unreadable(installation, ours, OPTIONAL)),
  ];
  if (unread.length > 0) return yield cannotRead(unread);

  for (const [keyword, isRight, harm] of rules) {
    const value = ours.get(keyword) ?? "";
    if (!isRight(value)) yield fault(`For ${git}, ${keyword} is "${value}", so ${harm}.`, mend);
  }
  if (others.get("authorizedkeyscommand")?.includes(launcher)) {
    yield fault("coursegit's key look-up applies to other accounts too.", `Keep it inside "Match User ${git}".`);
  }
  if (looksUp) yield* judgeProgram(command.replace(/^"([^"]+)".*|^(\S+).*/, "$1$2"));
  yield* judgeAdmission(ours, git);
  yield* judgePenalties(installation, ours);
}

function cannotRead(keywords: string[]): Finding {
  return fault(
    `sshd's settings could not be checked, because the output of sshd -T has no readable ${keywords.join(", ")}.`,
    "Upgrade coursegit, as this sshd may be newer than it. Until then, compare that output with sshd.conf yourself.",
  );
}

function* judgePenalties(installation: Installation, ours: SshdConfig): Iterable<Finding> {
  const value = ours.get("persourcepenalties") ?? "no";
  // If some networks are exempt, the operator has already thought of labs that share one address.
  if (value === "no" || (ours.get("persourcepenaltyexemptlist") ?? "none") !== "none") return;
  const penalties = everydayPenalties(value);
  if (penalties.length === 0) return yield cannotRead(["persourcepenalties"]);
  if (penalties.every(({ seconds }) => seconds === 0)) return;
  const file = join(installation.settings.siteDir, "sshd-penalties.conf");
  const link = shell`ln -sf ${file} ${DROP_INS}/10-coursegit-penalties.conf`;
  const lift =
    installation.sshdConfig || !existsSync(DROP_INS)
      ? `include ${file} at the top of sshd's configuration`
      : `run ${commandLine(coursegit(installation, "render"), link, RELOAD_SSHD)}`;
  yield warning(
    "After a few failed logins, sshd drops all connections from that address. So one student can shut out a whole lab.",
    `Name the networks of labs and proxies in PerSourcePenaltyExemptList. Or, to lift this for all accounts, ${lift}.`,
  );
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

function* judgeAdmission(ours: SshdConfig, git: string): Iterable<Finding> {
  for (const [kind, names] of Object.entries({ Users: [git], Groups: groupNames(git) })) {
    const [allowed, denied = ""] = ["allow", "deny"].map((verb) => ours.get(verb + kind.toLowerCase()));
    // A pattern may end in @host. Allowing some hosts lets students in, and denying some does not keep them out.
    if ((allowed && !matches(allowed.replace(/@\S+/g, ""), names)) || matches(denied, names)) {
      yield fault(`Allow${kind} or Deny${kind} keeps ${git} out.`, `Let ${git} in there, and reload sshd.`);
    }
  }
  if (ours.get("usepam") !== "yes" && isLocked(git)) {
    yield fault(
      `${git} is locked, so sshd refuses every key.`,
      `Run ${commandLine(shell`usermod --password '*' ${git}`)}.`,
    );
  }
  if (hasExpired(git)) {
    yield fault(
      `${git} has expired, so sshd refuses every key.`,
      `Run ${commandLine(shell`usermod --expiredate '' ${git}`)}.`,
    );
  }
}

function matches(patterns: string, names: string[]): boolean {
  const escaped = patterns.replace(/[.+^$(){}|[\]\\]/g, "\\$&");
  const pattern = new RegExp(`^(${escaped.replaceAll("*", ".*").replaceAll("?", ".").replaceAll(" ", "|")})$`);
  return names.some((name) => pattern.test(name));
}
