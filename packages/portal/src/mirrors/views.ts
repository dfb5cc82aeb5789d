/** Turns rows into replies. This is the only way from a mirror's row to a caller, and it leaves the secrets out. */
import type { Page, PageRequest } from "@coursegit/core/paging";
import type { Db } from "@coursegit/db/connection";
import { addressOf, fillIn, parseAddress } from "./address.ts";
import { locate } from "./attempt.ts";
import { hostKeysIn, privateKeyOf, publicHalfOf } from "./credentials.ts";
import { type CopyState, courseNameOf, type MirrorRow, pageOfCopies, tallyCopies } from "./mirrors.queries.ts";
import type { Mirror, MirrorCopy, MirrorWithKey } from "./mirrors.shapes.ts";

const LARGE_FILES = "Large files (Git LFS) are not copied. The other side gets only their pointers.";
const NOTHING_TO_COPY = "There is no repository to copy. None has been used yet, or all are deleted.";

export async function mirrorView(db: Db, mirror: MirrorRow): Promise<Mirror> {
  const { id, name, repoId, courseId, createdAt } = mirror;
  const [parsed, checked] = [parseAddress(mirror.url), addressOf(mirror)];
  const address = parsed.kind === "address" ? parsed : null;
  const invalid = checked.kind === "refused" ? `${checked.why} ${checked.next}` : null;
  const tallies = await tallyCopies(db, id);
  const countOf = (state: CopyState): number => tallies.find((tally) => tally.state === state)?.count ?? 0;
  const [copied, pending, failing] = [countOf("copied"), countOf("pending"), countOf("failing")];
  const failed = failing > 0 ? (await pageOfCopies(db, id, { limit: 1 }, "failing")).items[0] : undefined;
  return {
    name,
    url: address?.url ?? null,
    repo: repoId === null ? null : (await locate(db, repoId)).path,
    repoId,
    course: courseId === null ? null : await courseNameOf(db, courseId),
    state: invalid || failing > 0 ? "failing" : pending > 0 ? "pending" : copied > 0 ? "copied" : "idle",
    copied,
    pending,
    failing,
    error: invalid ?? failed?.error ?? null,
    note: tallies.some(({ withLargeFiles }) => withLargeFiles > 0)
      ? LARGE_FILES
      : tallies.length === 0 && !invalid
        ? NOTHING_TO_COPY
        : null,
    hasPassword: Boolean(mirror.password ?? address?.login?.password),
    hostKeys: hostKeysIn(mirror.hostKey ?? ""),
    hasCa: mirror.ca !== null,
    createdAt,
  };
}

export async function mirrorWithKey(db: Db, mirror: MirrorRow): Promise<MirrorWithKey> {
  const address = parseAddress(mirror.url);
  const usesSsh = address.kind === "address" && address.protocol === "ssh";
  const publicKey = usesSsh ? await publicHalfOf(await privateKeyOf(db, mirror)) : null;
  return { ...(await mirrorView(db, mirror)), publicKey };
}

export async function copyViews(
  db: Db,
  mirror: MirrorRow,
  query: PageRequest & { state?: CopyState },
): Promise<Page<MirrorCopy>> {
  const address = addressOf(mirror);
  const page = await pageOfCopies(db, mirror.id, query, query.state);
  const items: MirrorCopy[] = [];
  for (const { hasLargeFiles, ...copy } of page.items) {
    const { path } = await locate(db, copy.repoId);
    items.push({
      ...copy,
      path,
      url: address.kind === "address" ? fillIn(address.url, path) : null,
      note: hasLargeFiles ? LARGE_FILES : null,
      nextAttemptAt: copy.state === "copied" ? null : copy.nextAttemptAt,
    });
  }
  return { ...page, items };
}
