/** Whether this gateway could take a push now. */

import { access, constants } from "node:fs/promises";
import { socketPaths } from "@coursegit/core/settings";
import { ping } from "@coursegit/db/health";
import { requireHooks } from "@coursegit/gate/access/git-environment";
import { accepts } from "@coursegit/gate/process/sockets";
import type { Services } from "@coursegit/gate/services";
import { gateStatus } from "../frame/ask-gate.ts";

export async function readiness({ db, settings }: Services): Promise<Record<string, boolean>> {
  const works = (attempt: Promise<unknown>): Promise<boolean> =>
    attempt.then(
      () => true,
      () => false,
    );
  const [database, repositories, hooks, fcgiwrap, gate] = await Promise.all([
    works(ping(db)),
    works(access(settings.repoRoot, constants.W_OK)),
    works(requireHooks(settings)),
    accepts(socketPaths(settings).fcgiwrap),
    gateStatus(settings).then(Boolean),
  ]);
  return { database, repositories, hooks, fcgiwrap, gate };
}
