/** Writes the configuration of nginx, sshd, git and systemd into `siteDir`. */
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { UsageError } from "@coursegit/core/command-failure";
import { gitAccount, type Settings } from "@coursegit/core/settings";
import { DIST } from "@coursegit/gate/process/installation";
import { findSystemAccount, groupId } from "./accounts.ts";
import { productionFiles, type SiteFile } from "./files.ts";
import { writeWhole } from "./templates.ts";

/**
 * With `gid`, that group may read the file too. The owner stays the writer, so the account that reads it cannot change
 * it.
 */
export function writeSiteFile({ siteDir }: Settings, { name, text, mode }: SiteFile, gid?: number): void {
  const path = join(siteDir, name);
  mkdirSync(dirname(path), { recursive: true, mode: 0o755 });
  writeWhole(path, text, gid === undefined ? mode : mode | 0o040, gid);
}

/** Returns the names of the files whose text has changed. */
export function renderProduction(settings: Settings): string[] {
  const obstacles = [...settingsObstacles(settings), ...machineObstacles(settings)];
  if (obstacles.length > 0) throw new UsageError(["Nothing was rendered:", ...obstacles].join("\n  "));
  const files = productionFiles(settings);
  const changed = files.filter(({ name, text }) => {
    const path = join(settings.siteDir, name);
    return !existsSync(path) || readFileSync(path, "utf8") !== text;
  });
  // Other accounts must reach the folders and the code cache, even where root's own umask is strict.
  process.umask(0o022);
  for (const file of files) writeSiteFile(settings, file, file.reader ? groupId(file.reader) : undefined);
  refreshCodeCache();
  return changed.map(({ name }) => name);
}

function settingsObstacles({ database, tls, httpUrl }: Settings): string[] {
  const { user, keys, migration } = database;
  const obstacles: string[] = [];
  if (!keys) obstacles.push("Set database.keys.password, for the key look-up's own database user.");
  if (!migration) obstacles.push("Set database.migration.password, for the database user that changes tables.");
  if (keys && migration && new Set([user, keys.user, migration.user]).size < 3) {
    obstacles.push("database.user, database.keys.user and database.migration.user must all differ.");
  }
  if (!database.password) obstacles.push("database.password is empty.");
  if (tls && !httpUrl.startsWith("https:")) obstacles.push("With tls, httpUrl must start with https.");
  return obstacles;
}

function machineObstacles(settings: Settings): string[] {
  const names = [gitAccount(settings), settings.accounts.keys, settings.accounts.nginx];
  const obstacles = names
    .filter((name) => !findSystemAccount(name) || groupId(name) === undefined)
    .map(
      (name) => `There is no account ${name} with a group of that name. Make it with useradd --system --user-group.`,
    );
  if (new Set([...names, "root"]).size < 4) {
    obstacles.push("The account in sshUrl, accounts.keys and accounts.nginx must all differ, and none may be root.");
  }
  if (process.getuid?.() !== 0) obstacles.push("Run this as root, so that no other account can change the files.");
  return obstacles;
}

/**
 * Writes V8's code cache, which makes the CLIs behind sshd start faster. A cache fits only the Node that wrote it, so
 * the package cannot bring one.
 */
function refreshCodeCache(): void {
  try {
    for (const cli of ["authorized-keys", "shell", "hooks"]) {
      execFileSync(process.execPath, [join(DIST, `${cli}.cjs`), "--write-cache"], { env: {}, stdio: "ignore" });
    }
  } catch {
    console.error(`coursegit: No code cache could be written in ${DIST}. SSH is slower while the service is stopped.`);
  }
}
