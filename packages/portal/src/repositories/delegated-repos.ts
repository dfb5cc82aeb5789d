/** What a delegate may do when making a plain repository, or giving one another path. */
import { isUnder, prefixesOf } from "@coursegit/core/prefixes";
import { throwRefusal } from "@coursegit/core/refusal";
import type { Db } from "@coursegit/db/connection";
import { authorize } from "@coursegit/gate/access/authorize";
import type { Caller } from "@coursegit/gate/identity/caller";
import type { Services } from "@coursegit/gate/services";
import { exists, repoDir } from "@coursegit/repos/folders";
import { mayUseName } from "../frame/authorize.ts";
import { hasRowsOfRepo } from "./dependent-rows.queries.ts";
import { looksRetired } from "./reused-ids.ts";

interface RepoRow {
  path: string | null;
  courseId: number | null;
  deletedAt: Date | null;
}

/** How the IDs of a prefix's new repositories start: `cs-` for `cs`, and `people-ann-` for `people/ann`. */
function idStartOf(prefix: string): string {
  return `${(prefix.match(/[a-z0-9]+/g) ?? ["repo"]).join("-").slice(0, 40)}-`;
}

/** A backend that later chose the same ID would get the delegate's repository, with the access that they gave to it. */
function requireOwnId({ principal }: Caller, id: string, path: string): void {
  const starts = prefixesOf(principal).flatMap((prefix) => (isUnder(path, prefix) ? idStartOf(prefix) : []));
  if (starts.some((start) => id.startsWith(start))) return;
  const next = `The ID of a new repository at ${path} must start with ${starts.join(" or ")}`;
  throwRefusal("forbidden", `The ID ${id} is not yours to take.`, next);
}

/**
 * Allows a move within one prefix, and a new repository under an ID that nothing has had. Taking any other ID would
 * give the delegate a lost folder's contents, or move someone else's deleted repository aside. `row` must be locked.
 */
export async function authorizeDelegatedPath(
  services: Services,
  tx: Db,
  caller: Caller,
  { id, path }: { id: string; path: string },
  row: RepoRow | null,
): Promise<void> {
  const plainPath = row && row.courseId === null && !row.deletedAt ? row.path : null;
  if (plainPath !== null && mayUseName(caller, plainPath, true)) {
    authorize(services, caller, { on: "names", names: [plainPath, path], change: true }, null, id);
    return;
  }
  requireOwnId(caller, id, path);
  const used = row || looksRetired(id) || (await hasRowsOfRepo(tx, id));
  if (used || (await exists(repoDir(services.settings.repoRoot, id)))) {
    services.audit.note("refusal", caller, { action: "add repo", target: id, detail: "the ID is not free" });
    throwRefusal("forbidden", `The ID ${id} is not free, and you may not give it a path.`, "Choose another ID.");
  }
}
