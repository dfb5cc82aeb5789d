/** Checks the rendered files, and the programs that they name. */
import { existsSync, readFileSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { gitAccount, launcherPath } from "@coursegit/core/settings";
import { HOOKS } from "@coursegit/gate/access/git-environment";
import { SYSTEM_PATH } from "@coursegit/repos/git";
import { findSystemAccount } from "../site/accounts.ts";
import { productionFiles, type SiteFile, sharedFiles } from "../site/files.ts";
import { can, type Right } from "./access.ts";
import { type Finding, fault, firstFew, renderAgain, runProgram, warning } from "./check.ts";
import type { Installation } from "./installation.ts";
import { commandLine, firstInstalled } from "./remedies.ts";

export function* checkFiles(installation: Installation): Iterable<Finding> {
  const { siteDir } = installation.settings;
  const files = (installation.isLocal ? sharedFiles : productionFiles)(installation.settings);
  const names = (chosen: SiteFile[]): string => firstFew(chosen.map(({ name }) => name));
  const mend = renderAgain(installation, "reload everything");
  const missing = files.filter(({ name }) => !existsSync(join(siteDir, name)));
  if (missing.length > 0) yield fault(`${siteDir} lacks ${names(missing)}.`, mend);
  const stale = files.filter((file) => !missing.includes(file) && !isCurrent(join(siteDir, file.name), file.text));
  if (stale.length > 0) yield warning(`These do not match the settings and this version: ${names(stale)}.`, mend);
}

function isCurrent(path: string, wanted: string): boolean {
  const text = readFileSync(path, "utf8");
  try {
    return path.endsWith(".json") ? isDeepStrictEqual(JSON.parse(text), JSON.parse(wanted)) : text === wanted;
  } catch {
    return false;
  }
}

/**
 * Checks that the launcher can start Node and our CLIs. It runs without the operator's PATH, and as accounts that may
 * be unable to read a Node that root installed for itself.
 */
export async function* checkLauncher(installation: Installation): AsyncIterable<Finding> {
  const { settings } = installation;
  const launcher = launcherPath(settings);
  const [, node = "", dist = ""] = /env -i '([^']*)' '([^']*)'/.exec(readFileSync(launcher, "utf8")) ?? [];
  const install = `Install Node and coursegit where all can read them, such as under /usr. ${renderAgain(installation)}`;
  const needs: [Right, string, string][] = [
    ["read", launcher, renderAgain(installation)],
    ["run", node, install],
    ["read", `${dist}/shell.cjs`, install],
  ];
  for (const name of new Set([gitAccount(settings), settings.accounts.keys])) {
    for (const [right, path, mend] of needs) {
      if (!reaches(name, right, path)) yield fault(`${name} cannot ${right} ${path}, which SSH needs.`, mend);
    }
  }
  yield* judgeNetcat();
}

async function* judgeNetcat(): AsyncIterable<Finding> {
  // The same choice as in sshd/launcher.sh. Its usage text is the only sign of which netcat this is.
  const netcat = firstInstalled(["nc.openbsd", "netcat", "nc"], SYSTEM_PATH);
  const usage = netcat && (await runProgram(netcat, ["-h"]));
  if (usage && /-N\s.*-U\s/s.test(usage.stdout + usage.stderr)) return;
  yield fault(
    `${netcat ? `${netcat} is not OpenBSD's netcat` : "There is no netcat"}, so every SSH request and hook starts Node, which is slow.`,
    firstInstalled(["apt-get"])
      ? `Run ${commandLine("apt-get install netcat-openbsd")}. Any other nc can stay.`
      : "Install OpenBSD's netcat. The package is netcat in Fedora and EPEL, and netcat-openbsd on SUSE.",
  );
}

export async function* checkGit(installation: Installation): AsyncIterable<Finding> {
  const { siteDir } = installation.settings;
  const [version = "0.0"] = /\d+\.\d+/.exec((await runProgram("git", ["--version"])).stdout) ?? [];
  if (version.localeCompare("2.36", "en", { numeric: true }) < 0) {
    yield fault(`Git ${version} ignores core.fsync, so a power cut can lose pushes.`, "Install git 2.36 or later.");
  }
  const file = join(siteDir, "gitconfig");
  const { stdout } = await runProgram("git", ["config", "--file", file, "--list"]);
  const config = new Map(stdout.split("\n").map((line) => line.split(/=(.*)/, 2) as [string, string]));
  const wanted = [
    ["core.hookspath", join(siteDir, "hooks"), "pushes are neither judged nor recorded"],
    ["core.fsync", "all", "a power cut can lose an accepted push"],
    ["receive.fsckobjects", "true", "malformed objects get in"],
  ] as const;
  for (const [key, value, harm] of wanted) {
    if (config.get(key) !== value)
      yield fault(`${key} is not ${value} in ${file}, so ${harm}.`, renderAgain(installation));
  }
  const needs = HOOKS.map((hook): [Right, string] => ["run", join(siteDir, "hooks", hook)]);
  for (const [right, path] of [...needs, ["read", file] as const]) {
    if (!reaches(gitAccount(installation.settings), right, path)) {
      yield fault(`Git cannot ${right} ${path}, so every push is refused.`, renderAgain(installation));
    }
  }
}

function reaches(name: string, right: Right, path: string): boolean {
  const account = findSystemAccount(name);
  return account !== null && isAbsolute(path) && existsSync(path) && can(account, right, path);
}
