/** Checks that each system account can reach the files and sockets that it needs, and no others. */
import { existsSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { gitAccount, socketPaths } from "@coursegit/core/settings";
import { DIST } from "@coursegit/gate/process/installation";
import { findSystemAccount, type SystemAccount } from "../site/accounts.ts";
import { productionFiles } from "../site/files.ts";
import { can, foldersAbove, pathChangeableBy, type Right } from "./access.ts";
import { type Finding, fault, renderAgain } from "./check.ts";
import type { Installation } from "./installation.ts";
import { commandLine, shell } from "./remedies.ts";
import { judgeNginxInRoot, mendRoot } from "./repo-root.ts";

/** Exactly the `holders` must have this right to the path. */
type Rule = [path: string, right: Right, holders: SystemAccount[], mend: string];

export function* checkPermissions(installation: Installation): Iterable<Finding> {
  const { settings, isLocal } = installation;
  const [git, keys, nginx] = [gitAccount(settings), settings.accounts.keys, settings.accounts.nginx].map(
    findSystemAccount,
  );
  if (!git || !keys || !nginx) return yield fault("An account is missing.", "See the check accounts.");
  const accounts = isLocal ? [git] : [git, keys, nginx];

  for (const [path, right, holders, mend] of rules(installation, git, keys, nginx)) {
    if (!existsSync(path)) {
      yield fault(`${path} is missing.`, mend);
      continue;
    }
    for (const account of accounts) {
      const needs = holders.includes(account);
      if (can(account, right, path) === needs) continue;
      yield fault(`${account.name} ${needs ? "cannot" : "can"} ${right} ${path}.`, mend);
    }
  }
  yield* judgeDatabaseTls(installation, isLocal ? [git] : [git, keys]);
  if (isLocal) return;
  yield* judgeNginxInRoot(settings.repoRoot, nginx);

  const rendered = ["settings.json", ...productionFiles(settings).map(({ name }) => name)];
  const trusted = [
    process.execPath,
    join(DIST, "coursegit.js"),
    ...rendered.map((name) => join(settings.siteDir, name)),
  ];
  for (const account of accounts) {
    for (const path of new Set(trusted.filter(existsSync).flatMap((file) => pathChangeableBy(account, file) ?? []))) {
      yield fault(
        `${account.name} can change ${path}, and so what other accounts run.`,
        `Run ${commandLine(shell`chown root ${path} && chmod go-w ${path}`)}.`,
      );
    }
  }
}

/** The service and the CLIs behind sshd each open these files when they connect. */
function* judgeDatabaseTls({ settings }: Installation, readers: SystemAccount[]): Iterable<Finding> {
  for (const [name, path] of Object.entries(settings.database.tls ?? {})) {
    if (!existsSync(path)) {
      yield fault(`${path} is missing.`, `Correct database.tls.${name}.`);
      continue;
    }
    for (const account of readers.filter((reader) => !can(reader, "read", path))) {
      const closed = foldersAbove(realpathSync(path)).find((folder) => !can(account, "enter", folder));
      const mend = closed
        ? `Move it out of ${closed}, to ${settings.siteDir} for instance, and correct the setting.`
        : name === "key"
          ? "Give it mode 640, and a group that both the git account and the key look-up's are in."
          : `Run ${commandLine(shell`chmod a+r ${path}`)}.`;
      yield fault(`${account.name} cannot read ${path}, which is database.tls.${name}.`, mend);
    }
  }
}

function rules(installation: Installation, git: SystemAccount, keys: SystemAccount, nginx: SystemAccount): Rule[] {
  const { repoRoot, siteDir } = installation.settings;
  const sockets = socketPaths(installation.settings);
  const render = renderAgain(installation);
  const tmpfiles = installation.isLocal
    ? render
    : `Run ${commandLine(shell`systemd-tmpfiles --create ${siteDir}/tmpfiles.conf`)}.`;
  const makeRoot = installation.isLocal
    ? commandLine(shell`install -d -o ${git.name} -m 700 ${repoRoot}`)
    : mendRoot(repoRoot, git, nginx);
  const ownRoot = `Mount it if it is a volume, and run ${makeRoot}.`;
  const rootOnly = ["settings.json", "sql/users.sql"].map((name) => join(siteDir, name)).filter(existsSync);
  return [
    // nginx sends the files of Git LFS from there.
    [repoRoot, "enter", [git, nginx], ownRoot],
    [repoRoot, "read", [git], ownRoot],
    [repoRoot, "write", [git], ownRoot],
    [dirname(sockets.control), "enter", [git], tmpfiles],
    [dirname(sockets.keys), "enter", [git, keys], tmpfiles],
    [dirname(sockets.auth), "enter", [git, nginx], tmpfiles],
    ...[sockets.control, sockets.keys, sockets.auth].map((path): Rule => [dirname(path), "write", [git], tmpfiles]),
    [join(siteDir, "git.json"), "read", [git], render],
    [join(siteDir, "keys.json"), "read", installation.isLocal ? [git] : [keys], render],
    ...rootOnly.map(
      (path): Rule => [path, "read", [], `Run ${commandLine(shell`chown root ${path} && chmod 600 ${path}`)}.`],
    ),
  ];
}
