/** Checks that the system accounts exist and differ, and that sshd can run commands as the git account. */
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { gitAccount, launcherPath } from "@coursegit/core/settings";
import { findSystemAccount, runsCommands } from "../site/accounts.ts";
import { type Finding, fault, warning } from "./check.ts";
import type { Installation } from "./installation.ts";
import { commandLine, shell } from "./remedies.ts";

export function* checkAccounts({ settings, isLocal }: Installation): Iterable<Finding> {
  const names = [gitAccount(settings), settings.accounts.keys, settings.accounts.nginx];
  const accounts = names.map(findSystemAccount);
  for (const name of new Set(names.filter((_, index) => !accounts[index]))) {
    // As in docs/operators/install.md. Only the git account logs in.
    const options =
      name === gitAccount(settings)
        ? shell`--home-dir ${dirname(settings.repoRoot)} --shell /bin/sh --password '*' ${name}`
        : shell`--home-dir /nonexistent --shell /usr/sbin/nologin ${name}`;
    const add = commandLine(`useradd --system --user-group ${options}`);
    yield fault(`There is no account ${name}.`, `Correct the settings, or run ${add}.`);
  }
  const uids = [0, ...accounts.flatMap((account) => account?.uid ?? [])];
  if (!isLocal && new Set(uids).size < uids.length) {
    yield fault(`${names.join(", ")} and root are not four different accounts.`, "Give each its own user ID.");
  }

  const [git] = accounts;
  if (!git) return;
  const mend = `Run ${commandLine(shell`usermod --shell /bin/sh ${git.name}`)}.`;
  if (!runsCommands(git.shell)) {
    yield fault(`${git.name}'s shell is ${git.shell}, with which sshd cannot run the forced command.`, mend);
  } else if (!isLocal && !["", "/bin/sh", "/usr/bin/sh", launcherPath(settings)].includes(git.shell)) {
    yield warning(`${git.name}'s shell is ${git.shell}, whose start-up files can print into git's protocol.`, mend);
  }
  if (!existsSync(git.home)) {
    yield warning(
      `${git.name} has no home, so sshd prints an error at each clone.`,
      `Run ${commandLine(shell`install -d ${git.home}`)}.`,
    );
  }
}
