/** Whoever runs a command on the server. They can read the database's password, so they may do all. */
import { stat } from "node:fs/promises";
import { ADMIN } from "@coursegit/core/facts";
import { throwRefusal } from "@coursegit/core/refusal";
import type { Settings } from "@coursegit/core/settings";
import type { Caller } from "@coursegit/gate/identity/caller";
import { originOf } from "@coursegit/gate/identity/origin";
import { findSystemAccount } from "./site/accounts.ts";

/**
 * The caller for commands that run on the server. Whoever runs them can read the database's password anyway, so they
 * act as the admin.
 */
export function operator(): Caller {
  return { principal: ADMIN, ...originOf("api") };
}

/**
 * Switches this process from root to the account that owns the repositories. Files that root left in one would make
 * later pushes fail, and git run by root would obey a config that the owner can write.
 */
export async function becomeOwner({ repoRoot }: Settings): Promise<void> {
  const { uid, gid } = await stat(repoRoot);
  if (uid === process.getuid?.()) return;
  if (process.getuid?.() !== 0)
    throwRefusal("forbidden", `${repoRoot} belongs to another account.`, "Run this as that one, or as root.");
  process.setgroups?.([]);
  // The folder's own group is nginx's, which must get no right to the files that this process makes.
  process.setgid?.(findSystemAccount(String(uid))?.gids[0] ?? gid);
  process.setuid?.(uid);
}
