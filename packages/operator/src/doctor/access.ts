/** What an account can do to a path, going by owners and modes. ACLs are not read. */
import { realpathSync, statSync } from "node:fs";
import { dirname } from "node:path";
import type { SystemAccount } from "../site/accounts.ts";

const BITS = { read: 4, write: 2, enter: 1, run: 1 };
const STICKY = 0o1000;

export type Right = keyof typeof BITS;

export function foldersAbove(path: string): string[] {
  return path === "/" ? [] : [...foldersAbove(dirname(path)), dirname(path)];
}

/** Goes by `path` alone, and not by the folders above it. */
export function allows({ uid, gids }: SystemAccount, right: Right, path: string): boolean {
  const file = statSync(path);
  if (uid === 0) return right !== "run" || (file.mode & 0o111) !== 0;
  return ((file.mode >> (file.uid === uid ? 6 : gids.includes(file.gid) ? 3 : 0)) & BITS[right]) !== 0;
}

export function can(account: SystemAccount, right: Right, path: string): boolean {
  const folders = [path, realpathSync(path)].flatMap(foldersAbove);
  return folders.every((folder) => allows(account, "enter", folder)) && allows(account, right, path);
}

/**
 * The first of the folders above `path`, or else the file itself, that the account owns or may write to. Through it the
 * account could replace the file.
 */
export function pathChangeableBy(account: SystemAccount, path: string): string | undefined {
  return [path, realpathSync(path)]
    .flatMap((form) => [...foldersAbove(form), form])
    .find((candidate) => {
      const { uid, mode } = statSync(candidate);
      return uid === account.uid || (allows(account, "write", candidate) && !(mode & STICKY));
    });
}
