/** Everything under a clone URL's `/info/lfs/`. */
import { LFS_MARK } from "@coursegit/core/http-request";
import type { Services } from "@coursegit/gate/services";
import type { MiddlewareHandler } from "hono";
import { lfsLockRoutes } from "./file-locks/lfs-locks.routes.ts";
import { emptyLfsApp } from "./lfs/requests.ts";
import { transferRoutes } from "./lfs/transfer.routes.ts";

/** Answers git-lfs's requests, and passes all others on. */
export function lfsEndpoints(services: Services): MiddlewareHandler {
  const app = emptyLfsApp(services);
  transferRoutes(app, services);
  lfsLockRoutes(app, services);
  return async (c, next) => (c.req.path.includes(LFS_MARK) ? app.fetch(c.req.raw, c.env) : next());
}
