/** What a delegate may do when making a plain repository, or giving one another path. */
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
  const used = row || looksRetired(id) || (await hasRowsOfRepo(tx, id));
  if (used || (await exists(repoDir(services.settings.repoRoot, id)))) {
    services.audit.note("refusal", caller, { action: "add repo", target: id, detail: "the ID is not free" });
    throwRefusal("forbidden", `The ID ${id} is not free, and you may not give it a path.`, "Choose another ID.");
  }
}
