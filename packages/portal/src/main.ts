/** The portal's process: the API and the pages on one socket, and the sending of webhooks. */
import { writeFile } from "node:fs/promises";
import { type Settings, socketPaths, urlPrefix } from "@coursegit/core/settings";
import { DIST } from "@coursegit/gate/process/installation";
import { httpServer, type RunningProcess, startProcess } from "@coursegit/gate/process/run-process";
import type { Services } from "@coursegit/gate/services";
import { Hono } from "hono";
import { apiApp } from "./api.ts";
import { runPortalChores } from "./chores.ts";
import { lfsEndpoints } from "./lfs.ts";
import { requestMeter } from "./monitoring/metrics.ts";
import { monitoringRoutes } from "./monitoring/monitoring.routes.ts";
import { requestLog } from "./monitoring/request-log.ts";
import { webApp } from "./pages.ts";

export async function startPortal(settings: Settings): Promise<RunningProcess> {
  // When the machine runs out of memory, the kernel should kill the portal, and not the gate or the database.
  await writeFile("/proc/self/oom_score_adj", "500").catch(() => {});
  return startProcess({
    name: "portal",
    settings,
    listeners: (services) => [[socketPaths(settings).web, httpServer(portalApp(services))]],
    chores: runPortalChores,
  });
}

function portalApp(services: Services): Hono {
  const meter = requestMeter();
  return new Hono()
    .use(requestLog(services, meter))
    .route(`${urlPrefix(services.settings)}/api`, apiApp(services, monitoringRoutes(services, meter)))
    .use(lfsEndpoints(services))
    .route("/", webApp(services, DIST));
}
