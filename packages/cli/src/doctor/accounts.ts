import { existsSync } from "node:fs";
import { basename } from "node:path";
import { gitAccount, launcherPath } from "@coursegit/core/settings";
import { findAccount } from "../site/accounts.ts";
import { type Finding, fault, type Site, warning } from "./check.ts";

export function* checkAccounts({ settings, isLocal }: Site): Iterable<Finding> {
  const names = [gitAccount(settings), settings.accounts.keys, settings.accounts.nginx];
  const accounts = names.map(findAccount);
  for (const name of new Set(names.filter((_, index) => !accounts[index]))) {
    yield fault(`There is no account ${name}.`, `Run useradd --system --user-group ${name}, or correct the settings.`);
  }
  const uids = [0, ...accounts.flatMap((account) => account?.uid ?? [])];
  if (!isLocal && new Set(uids).size < uids.length) {
    yield fault(`${names.join(", ")} and root are not four different accounts.`, "Give each its own user ID.");
  }

  const [git] = accounts;
  if (!git) return;
  const mend = `Run usermod --shell /bin/sh ${git.name}.`;
  if (["nologin", "false", "true", "git-shell"].includes(basename(git.shell)) || !existsSync(git.shell || "/bin/sh")) {
    yield fault(`${git.name}'s shell is ${git.shell}, with which sshd cannot run the forced command.`, mend);
  } else if (!isLocal && !["", "/bin/sh", "/usr/bin/sh", launcherPath(settings)].includes(git.shell)) {
    yield warning(`${git.name}'s shell is ${git.shell}, whose start-up files can print into git's protocol.`, mend);
  }
  if (!existsSync(git.home)) {
    yield warning(`${git.name} has no home, so sshd prints an error at each clone.`, `Run install -d ${git.home}.`);
  }
}
