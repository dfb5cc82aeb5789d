/** Checks that nginx's account can open the files of Git LFS, and nothing else in `repoRoot`. */
import { existsSync, opendirSync, readdirSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { LFS_STORE } from "@coursegit/repos/lfs-store";
import type { SystemAccount } from "../site/accounts.ts";
import { allows, can, foldersAbove } from "./access.ts";
import { type Finding, fault } from "./check.ts";
import { commandLine, shell } from "./remedies.ts";

/** Lets nginx's group pass through `root`, and closes each folder in it but the store. */
export function mendRoot(root: string, git: SystemAccount, nginx: SystemAccount): string {
  return commandLine(shell`install -d -o ${git.name} -g ${nginx.name} -m 710 ${root}`, closeFolders(root));
}

const closeFolders = (root: string): string =>
  shell`find -H ${root} -mindepth 1 -maxdepth 1 -type d ! -name ${LFS_STORE} -exec chmod go= {} +`;

export function* judgeNginxInRoot(root: string, nginx: SystemAccount): Iterable<Finding> {
  if (!existsSync(root)) return;
  const closed = foldersAbove(realpathSync(root)).find((folder) => !can(nginx, "enter", folder));
  if (closed) {
    const mend = `Run ${commandLine(shell`chmod a+x ${closed}`)}.`;
    yield fault(`${nginx.name} cannot enter ${closed}, so downloads of Git LFS fail.`, mend);
  }
  if (!can(nginx, "enter", root)) return;

  const open = foldersIn(root).filter((path) => path !== join(root, LFS_STORE) && allows(nginx, "enter", path));
  if (open.length > 0) {
    const others = open.length > 1 ? ` and ${open.length - 1} more` : "";
    yield fault(`${nginx.name} can enter ${open[0]}${others}.`, `Run ${commandLine(closeFolders(root))}.`);
  }

  const store = join(root, LFS_STORE);
  const unreadable = existsSync(store) && firstUnreadable(store, nginx);
  if (unreadable) {
    const mend = commandLine(shell`find ${store} -type d -exec chmod 711 {} + -o -type f -exec chmod 644 {} +`);
    yield fault(`${nginx.name} cannot open ${unreadable}, so downloads of Git LFS fail.`, `Run ${mend}.`);
  }
}

function foldersIn(dir: string): string[] {
  const folders = readdirSync(dir, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return folders.map(({ name }) => join(dir, name));
}

/** Tries one file of each folder. What changes modes, such as a copy or a recursive chmod, changes them all. */
function firstUnreadable(store: string, nginx: SystemAccount): string | undefined {
  const folders = foldersIn(store);
  const files = folders.flatMap((folder) => {
    const listing = opendirSync(folder);
    const first = listing.readSync();
    listing.closeSync();
    return first ? join(folder, first.name) : [];
  });
  return (
    [store, ...folders].find((folder) => !allows(nginx, "enter", folder)) ??
    files.find((file) => existsSync(file) && !allows(nginx, "read", file))
  );
}
