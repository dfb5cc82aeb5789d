/** The system's accounts. `getent` and `id` also know those that come from a directory service. */
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { basename } from "node:path";

const REFUSING_SHELLS = ["nologin", "false", "true", "git-shell"];

export interface SystemAccount {
  name: string;
  uid: number;
  gids: number[];
  home: string;
  shell: string;
}

function ask(program: string, args: string[]): string {
  return spawnSync(program, args, { env: { PATH: "/usr/bin:/bin" }, encoding: "utf8" }).stdout?.trim() ?? "";
}

export function findSystemAccount(name: string): SystemAccount | null {
  const [, , uid, , , home = "", shell = ""] = ask("getent", ["passwd", "--", name]).split(":");
  if (!uid) return null;
  return { name, uid: Number(uid), gids: ask("id", ["-G", "--", name]).split(" ").map(Number), home, shell };
}

export function groupId(name: string): number | undefined {
  const gid = ask("getent", ["group", "--", name]).split(":")[2];
  return gid ? Number(gid) : undefined;
}

export function groupNames(account: string): string[] {
  return ask("id", ["-Gn", "--", account]).split(" ");
}

/** sshd runs every command through the account's shell. An empty one means /bin/sh. */
export function runsCommands(shell: string): boolean {
  const file = statSync(shell || "/bin/sh", { throwIfNoEntry: false });
  return Boolean(file?.isFile() && file.mode & 0o111) && !REFUSING_SHELLS.includes(basename(shell));
}

/**
 * Whether the account is locked, as an sshd that this user starts would see it. `shadow` counts only for those who may
 * read it, such as root.
 */
export function isLocked(account: string): boolean {
  const entry = ask("getent", ["shadow", "--", account]) || ask("getent", ["passwd", "--", account]);
  return entry.startsWith(`${account}:!`);
}

/** Like `isLocked`, this sees only what the caller may read. */
export function hasExpired(account: string): boolean {
  const lastDay = ask("getent", ["shadow", "--", account]).split(":")[7];
  return Boolean(lastDay) && Number(lastDay) >= 0 && Number(lastDay) < Math.floor(Date.now() / 86_400_000);
}
