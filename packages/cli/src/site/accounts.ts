/** The system's accounts. `getent` and `id` also know those that come from a directory service. */
import { spawnSync } from "node:child_process";

export interface Account {
  name: string;
  uid: number;
  gids: number[];
  home: string;
  shell: string;
}

function ask(program: string, args: string[]): string {
  return spawnSync(program, args, { env: { PATH: "/usr/bin:/bin" }, encoding: "utf8" }).stdout?.trim() ?? "";
}

export function findAccount(name: string): Account | null {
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

/** Only root can tell. */
export function isLocked(account: string): boolean {
  return ask("getent", ["shadow", "--", account]).startsWith(`${account}:!`);
}
