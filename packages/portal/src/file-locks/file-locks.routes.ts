/** The API's routes for file locks. The operations are the gate's, because the SSH commands need them too. */
import type { FileLock } from "@coursegit/core/file-locks";
import { Refused, throwRefusal } from "@coursegit/core/refusal";
import { alreadyLocked, type LockName, readLocks, removeLocks, takeLock } from "@coursegit/gate/file-locks/file-locks";
import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import { requireUser } from "../accounts/users.ts";
import { repository, targetOf } from "../content/content.shapes.ts";
import type { Route } from "../frame/api/route.ts";
import { flag, moment, pageOf, paging, textOrNull } from "../frame/api/shapes.ts";
import { authorizeRepo } from "../frame/authorize.ts";
import { pageOfLocks } from "./paging.ts";

const Lock = z
  .object({
    id: z.int(),
    file: z.string(),
    user: textOrNull.describe("The holder. Null for a caller who may read only because the repository is public."),
    createdAt: moment,
    active: z.boolean().describe("False while the holder may not push. The lock then stops nobody."),
  })
  .openapi("FileLock");

const file = z.string().describe("From the repository's top folder, like art/logo.png.");

const shown = ({ id, path, login, createdAt }: FileLock) => ({ id, file: path, user: login, createdAt, active: true });

function lockName({ file, user }: { file?: string; user?: string }): LockName {
  if (file !== undefined && user === undefined) return { path: file };
  if (user !== undefined && file === undefined) return { login: user };
  throwRefusal(
    "invalid",
    "It is not clear what to unlock.",
    "Name either a file, or a user to remove all their locks.",
  );
}

export function fileLockRoutes(route: Route, services: Services): void {
  route(
    "GET /locks",
    { summary: "List a repository's file locks", query: { ...repository, ...paging }, reply: pageOf(Lock) },
    async ({ caller, query }) => {
      const { facts, locks, showsHolders } = await readLocks(services, caller, targetOf(query));
      const { items, active, next } = await pageOfLocks(services, facts, locks, query);
      return {
        items: items.map((lock) => ({
          ...shown(lock),
          user: showsHolders ? lock.login : null,
          active: active.includes(lock),
        })),
        next,
      };
    },
  );
  route(
    "POST /locks",
    {
      summary: "Lock a file",
      body: {
        ...repository,
        file,
        user: z
          .string()
          .optional()
          .describe("The holder, if not the caller. Only for those who manage the repository."),
      },
      reply: Lock,
      creates: true,
    },
    async ({ caller, body }) => {
      const target = targetOf(body);
      // Authorize before the look-up, or anyone could find out which logins exist.
      if (body.user !== undefined) await authorizeRepo(services, caller, target, "manage");
      const holder = body.user === undefined ? undefined : await requireUser(services.db, body.user);
      const attempt = await takeLock(services, caller, target, body.file, holder?.id);
      if (!attempt.held) throw new Refused(alreadyLocked(attempt));
      return { ...shown(attempt.lock), created: attempt.created };
    },
  );
  route(
    "DELETE /locks",
    {
      summary: "Unlock a file, or all files of one holder",
      query: {
        ...repository,
        file: file.optional(),
        user: z.string().optional(),
        force: flag("Needed for someone else's lock."),
      },
    },
    async ({ caller, query }) => {
      await removeLocks(services, caller, targetOf(query), lockName(query), query.force ?? false);
    },
  );
}
