/**
 * git-lfs's locks API: https://github.com/git-lfs/git-lfs/blob/main/docs/api/locking.md
 * A lock holds on every branch, so the ref that git-lfs sends is ignored. A lock that is not active is not listed,
 * since git-lfs would refuse a push because of it.
 */
import type { FileLock } from "@coursegit/core/file-locks";
import { DEFAULT_PAGE, MAX_PAGE, type PageRequest } from "@coursegit/core/paging";
import { alreadyLocked, locksIn, locksNamed, removeLocks, takeLock } from "@coursegit/gate/file-locks/file-locks";
import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import { admitLfs, type LfsApp, lfsJson, lfsRefusal, readLfsBody } from "../lfs/requests.ts";
import { pageOfLocks } from "./paging.ts";

const NewLock = z.object({ path: z.string() });
const Verify = z.object({ cursor: z.string().optional(), limit: z.int().optional() });
const Unlock = z.object({ force: z.boolean().default(false) });

function shown({ id, path, createdAt, login }: FileLock, withHolder = true): object {
  const lockedAt = createdAt.toISOString().replace(/\.\d+Z$/, "Z");
  return { id: String(id), path, locked_at: lockedAt, ...(withHolder && { owner: { name: login } }) };
}

/** The protocol lets the server choose the size of a page, so no limit is an error. */
function pageRequest({ cursor, limit }: { cursor?: string; limit?: string | number }): PageRequest {
  const size = Math.floor(Number(limit));
  return { cursor: cursor || undefined, limit: size > 0 ? Math.min(size, MAX_PAGE) : DEFAULT_PAGE };
}

export function lfsLockRoutes(app: LfsApp, services: Services): void {
  app.get("/locks", async (c) => {
    const { path, id, ...paging } = c.req.query();
    const { facts } = await admitLfs(services, c.var.lfs, { access: "read", action: "locks", anyTicket: true });
    const { locks, showsHolders } = await locksIn(services, facts);
    const ofPath = path ? locksNamed(locks, { path }) : locks;
    const wanted = id ? locksNamed(ofPath, { id: Number(id) }) : ofPath;
    const { active, next } = await pageOfLocks(services, facts, wanted, pageRequest(paging));
    return lfsJson({ locks: active.map((lock) => shown(lock, showsHolders)), next_cursor: next ?? undefined });
  });

  app.post("/locks", async (c) => {
    // `takeLock` refuses someone who may not push, in words that fit a lock.
    const repo = await admitLfs(services, c.var.lfs, { access: "write", orRead: true, action: "lock" });
    const { path } = await readLfsBody(c, NewLock);
    const attempt = await takeLock(services, c.var.lfs.caller, repo, path);
    const lock = shown(attempt.lock);
    return attempt.created ? lfsJson({ lock }, 201) : lfsRefusal(alreadyLocked(attempt), { lock });
  });

  app.post("/locks/verify", async (c) => {
    const { facts } = await admitLfs(services, c.var.lfs, { access: "write", action: "verify locks" });
    const request = pageRequest(await readLfsBody(c, Verify));
    const { locks } = await locksIn(services, facts);
    const { active, next } = await pageOfLocks(services, facts, locks, request);
    const callerId = facts.principal.kind === "user" ? facts.principal.id : null;
    return lfsJson({
      ours: active.filter(({ userId }) => userId === callerId).map((lock) => shown(lock)),
      theirs: active.filter(({ userId }) => userId !== callerId).map((lock) => shown(lock)),
      next_cursor: next ?? undefined,
    });
  });

  app.post("/locks/:id/unlock", async (c) => {
    const { caller, ticket } = c.var.lfs;
    // A holder may unlock without being allowed to push. But a ticket that was issued for downloads changes nothing.
    const { id } = await admitLfs(services, c.var.lfs, {
      access: ticket ? "write" : "read",
      orRead: true,
      action: "unlock",
    });
    const { force } = await readLfsBody(c, Unlock);
    const [lock] = await removeLocks(services, caller, { id }, { id: Number(c.req.param("id")) }, force);
    return lfsJson({ lock: shown(lock) });
  });
}
