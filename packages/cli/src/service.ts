/** Wires the service together: four sockets, and the work that goes by the clock. */
import { once } from "node:events";
import { chmod, mkdir, rm } from "node:fs/promises";
import { createServer, type Server as HttpServer } from "node:http";
import type { Server } from "node:net";
import { dirname } from "node:path";
import { launcherServer } from "@coursegit/auth-service/launcher-socket";
import { subrequestApp } from "@coursegit/auth-service/subrequests";
import { UsageError } from "@coursegit/core/command-failure";
import { type Settings, socketPaths, urlPrefix } from "@coursegit/core/settings";
import { pendingMigrations } from "@coursegit/db/migrations";
import { hooksHandler } from "@coursegit/gate/launcher/hooks";
import { keysHandler } from "@coursegit/gate/launcher/keys";
import { shellHandler } from "@coursegit/gate/launcher/shell";
import { runGateChores } from "@coursegit/gate/process/chores";
import { DIST, MIGRATIONS } from "@coursegit/gate/process/installation";
import { stopped } from "@coursegit/gate/process/signals";
import { accepts } from "@coursegit/gate/process/sockets";
import { openServices, type Services } from "@coursegit/gate/services";
import { apiApp } from "@coursegit/portal/api";
import { runPortalChores } from "@coursegit/portal/chores";
import { requestLog } from "@coursegit/portal/frame/request-log";
import { prometheusMeter } from "@coursegit/portal/monitoring/metrics";
import { webApp } from "@coursegit/portal/pages";
import { getRequestListener } from "@hono/node-server";
import { Hono } from "hono";
import pino from "pino";

const DRAIN_MILLISECONDS = 10_000;

export async function runService(settings: Settings, stop: AbortSignal): Promise<void> {
  const log = pino(
    { base: null, timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) } },
    // A write for each line would cost a tenth of a subrequest.
    pino.destination({ sync: false, minLength: 8192, periodicFlush: 50 }),
  );
  const opened = openServices(settings, log);
  const services = { ...opened, meter: prometheusMeter(opened) };
  const sockets = socketPaths(settings);
  const servers: [string, Server][] = [
    [sockets.keys, launcherServer(services, [keysHandler])],
    [sockets.control, launcherServer(services, [shellHandler, hooksHandler])],
    [sockets.auth, httpServer(subrequestApp(services))],
    [sockets.web, httpServer(new Hono().use(requestLog(services)).route("/", publicApp(services)))],
  ];
  try {
    // A database that is down is no reason not to start: requests are refused until it is back.
    if ((await pendingMigrations(services.db, MIGRATIONS).catch(() => 0)) > 0) {
      throw new UsageError("The database is behind this version. Run coursegit migrate first.");
    }
    for (const [path, server] of servers) await listen(server, path);
    log.info({}, "serving");
    stop.addEventListener("abort", () => log.info({}, "stopping"));
    await Promise.all([
      runGateChores(services, stop),
      runPortalChores(services, stop),
      stopped(stop).then(() => drain(servers)),
    ]);
    log.info({}, "stopped");
  } finally {
    for (const [, server] of servers) server.close();
    await services.close();
  }
}

function publicApp(services: Services): Hono {
  return new Hono().route(`${urlPrefix(services.settings)}/api`, apiApp(services)).route("/", webApp(services, DIST));
}

function httpServer(app: Hono): HttpServer {
  // Node's five minutes for a request are too few for an upload on a slow line. nginx ends one that stalls.
  return createServer({ keepAliveTimeout: 60_000, requestTimeout: 3_600_000 }, getRequestListener(app.fetch));
}

async function listen(server: Server, path: string): Promise<void> {
  if (await accepts(path)) throw new UsageError(`Another service is listening on ${path}.`);
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  await rm(path, { force: true });
  await once(server.listen({ path, backlog: 4096 }), "listening");
  // The folder's owner and mode decide who gets this far.
  await chmod(path, 0o666);
}

/** Takes no new request, and gives those under way time to finish. */
async function drain(servers: [string, Server][]): Promise<void> {
  const http = servers
    .map(([, server]) => server)
    .filter((server): server is HttpServer => "closeAllConnections" in server);
  const deadline = Date.now() + DRAIN_MILLISECONDS;
  const timer = setInterval(() => {
    for (const server of http) Date.now() < deadline ? server.closeIdleConnections() : server.closeAllConnections();
  }, 50);
  await Promise.all(servers.map(([, server]) => new Promise((resolve) => server.close(resolve))));
  clearInterval(timer);
}
