/** What the gate's process and the portal's have in common: a log, the database, unix sockets and an orderly stop. */
import { once } from "node:events";
import { chmod, mkdir, rm } from "node:fs/promises";
import { createServer, type Server as HttpServer } from "node:http";
import type { Server } from "node:net";
import { dirname } from "node:path";
import { UsageError } from "@coursegit/core/command-failure";
import type { Settings } from "@coursegit/core/settings";
import { pendingMigrations } from "@coursegit/db/migrations";
import { getRequestListener } from "@hono/node-server";
import type { Hono } from "hono";
import pino from "pino";
import type { Log } from "../logging/log.ts";
import { openServices, type Services } from "../services.ts";
import { MIGRATIONS } from "./installation.ts";
import { accepts } from "./sockets.ts";

const DRAIN_MILLISECONDS = 10_000;

type Listener = [socketPath: string, server: Server];

interface ProcessOptions {
  name: "gate" | "portal";
  settings: Settings;
  listeners(services: Services): Listener[];
  /** Work that goes by the clock. It resolves once the signal has stopped it. */
  chores(services: Services, stop: AbortSignal): Promise<void>;
}

export interface RunningProcess {
  log: Log;
  stop(): Promise<void>;
}

/** Resolves when every socket is listening. */
export async function startProcess({ name, settings, ...options }: ProcessOptions): Promise<RunningProcess> {
  const log = pino(
    {
      base: { process: name },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    // The log is written in batches, because a write for each line would add a tenth to the cost of a subrequest.
    pino.destination({ sync: false, minLength: 8192, periodicFlush: 50 }),
  );
  // The gate and the portal lock the same rows, so the locks of a frozen portal would hold pushes up.
  const services = openServices(settings, log, { releaseLocksIfFrozen: name === "portal" });
  const listeners = options.listeners(services);
  try {
    // A database that is down is no reason not to start: requests are refused until it is back.
    if ((await pendingMigrations(services.db, MIGRATIONS).catch(() => 0)) > 0) {
      throw new UsageError("The database is behind this version. Run coursegit migrate first.");
    }
    for (const [path, server] of listeners) await listen(server, path);
  } catch (error) {
    for (const [, server] of listeners) server.close();
    await services.close();
    throw error;
  }
  log.info({}, "serving");
  const stopping = new AbortController();
  const chores = options.chores(services, stopping.signal);
  return {
    log,
    async stop() {
      log.info({}, "stopping");
      stopping.abort();
      await Promise.all([chores, drain(listeners.map(([, server]) => server))]);
      log.info({}, "stopped");
      await services.close();
    },
  };
}

export function httpServer(app: Hono): HttpServer {
  // Node's five minutes for a request are too few for an upload on a slow line. nginx ends one that stalls.
  return createServer({ keepAliveTimeout: 60_000, requestTimeout: 3_600_000 }, getRequestListener(app.fetch));
}

async function listen(server: Server, path: string): Promise<void> {
  if (await accepts(path)) throw new UsageError(`Another service is listening on ${path}.`);
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  await rm(path, { force: true });
  await once(server.listen({ path, backlog: 4096 }), "listening");
  // Open to all, because the folder's owner and mode already decide who can reach the socket.
  await chmod(path, 0o666);
}

/** Takes no new request, and gives those under way time to finish. */
async function drain(servers: Server[]): Promise<void> {
  const http = servers.filter((server): server is HttpServer => "closeAllConnections" in server);
  const deadline = Date.now() + DRAIN_MILLISECONDS;
  const timer = setInterval(() => {
    for (const server of http) Date.now() < deadline ? server.closeIdleConnections() : server.closeAllConnections();
  }, 50);
  await Promise.all(servers.map((server) => new Promise((resolve) => server.close(resolve))));
  clearInterval(timer);
}
