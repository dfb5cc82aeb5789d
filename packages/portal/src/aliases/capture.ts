/** Keeps a delegate from taking over the old clones of something that is not theirs. */
import { throwRefusal } from "@coursegit/core/refusal";
import type { Db } from "@coursegit/db/connection";
import type { AliasRow } from "@coursegit/gate/access/aliases.queries";
import { standingById } from "@coursegit/gate/access/standings.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import { may, mayUseName } from "../frame/authorize.ts";
import { aliasesOverlapping } from "./aliases.queries.ts";

/** Whether the caller manages what the alias leads to. With `audit`, a token that only reads is enough. */
export async function managesTarget(db: Db, caller: Caller, alias: AliasRow, need: "audit" | "change") {
  const standing = alias.course && (await standingById(db, caller.principal, alias.course.id, null));
  if (standing) return may(caller, need, standing);
  return mayUseName(caller, alias.course?.name ?? alias.repoPath ?? alias.folder, need === "change");
}

/**
 * Refuses a new name outside any course if it is an old name of something that the caller does not manage. A real name
 * wins over an alias, so the caller would receive the pushes that are meant for that.
 */
export async function refuseCapture(db: Db, caller: Caller, name: string): Promise<void> {
  if (may(caller, "change", null)) return;
  for (const alias of await aliasesOverlapping(db, name)) {
    if (await managesTarget(db, caller, alias, "change")) continue;
    const why = `The name ${name} is taken: clones of something that you do not manage may still use it.`;
    throwRefusal("conflict", why, "Choose another name, or ask the operator of this server to delete its alias.");
  }
}
