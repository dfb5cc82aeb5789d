/** How each process of the local stack is started, and how it shows that it is ready. */

import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Settings, socketPaths } from "@coursegit/core/settings";
import { runScript } from "@coursegit/db/script";
import { DIST } from "@coursegit/gate/process/installation";
import { NODE_FLAGS } from "@coursegit/gate/process/node-flags";
import { accepts } from "@coursegit/gate/process/sockets";
import { SYSTEM_PATH } from "@coursegit/repos/git";
import { administratorLogin, type DatabaseServer } from "./database.ts";
import { findProgram } from "./state.ts";
import type { Part } from "./supervisor.ts";

/** These are the keys of `pids` in stack.json, where the gate is called `service`. */
export type PartName = "database" | "service" | "portal" | "fcgiwrap" | "nginx" | "sshd";

/** nginx and sshd write this file once they have bound their ports. */
function wrotePid(file: string): Part["isReady"] {
  return (pid) => existsSync(file) && Number(readFileSync(file, "utf8")) === pid;
}

export function stackParts(
  dir: string,
  settings: Settings,
  httpBackend: string,
  database: DatabaseServer,
  env: NodeJS.ProcessEnv,
): Record<PartName, Part> {
  const { runDir, siteDir } = settings;
  const sockets = socketPaths(settings);
  const common = (name: PartName) => ({
    env: { PATH: SYSTEM_PATH, TZ: env.TZ },
    logFile: join(dir, "logs", `${name}.log`),
  });
  const serve = (only: "gate" | "portal"): string[] => [
    ...[process.execPath, ...NODE_FLAGS[only], join(DIST, "coursegit.js"), "serve"],
    ...["--only", only, "--settings", join(dir, "settings.json")],
  ];
  findProgram("nc");
  return {
    database: {
      ...common("database"),
      argv: [
        ...database.argv,
        "--skip-networking",
        `--datadir=${join(dir, "database")}`,
        `--socket=${settings.database.socket}`,
        `--pid-file=${join(runDir, "database.pid")}`,
        `--init-file=${join(siteDir, "local.sql")}`,
        `--tmpdir=${runDir}`,
        "--max-connections=1000",
      ],
      isReady: () =>
        runScript(administratorLogin(settings.database), "SELECT 1").then(
          () => true,
          () => false,
        ),
    },
    service: { ...common("service"), env, argv: serve("gate"), isReady: () => accepts(sockets.status) },
    portal: { ...common("portal"), env, argv: serve("portal"), isReady: () => accepts(sockets.web) },
    fcgiwrap: {
      ...common("fcgiwrap"),
      argv: [
        findProgram("fcgiwrap"),
        "-f",
        "-c",
        String(settings.gitWorkers),
        "-p",
        httpBackend,
        "-s",
        `unix:${sockets.fcgiwrap}`,
      ],
      prepare() {
        mkdirSync(dirname(sockets.fcgiwrap), { recursive: true, mode: 0o700 });
        rmSync(sockets.fcgiwrap, { force: true });
      },
      isReady: () => accepts(sockets.fcgiwrap),
    },
    nginx: {
      ...common("nginx"),
      argv: [findProgram("nginx"), "-e", "stderr", "-p", dir, "-c", join(siteDir, "local-nginx.conf")],
      isReady: wrotePid(join(runDir, "nginx.pid")),
    },
    sshd: {
      ...common("sshd"),
      argv: [findProgram("sshd"), "-D", "-e", "-f", join(siteDir, "local-sshd.conf")],
      // A root sshd confines its unprivileged half to this empty folder, which the system's own service would make.
      prepare: () => process.getuid?.() === 0 && mkdirSync("/run/sshd", { recursive: true, mode: 0o755 }),
      isReady: wrotePid(join(runDir, "sshd.pid")),
    },
  };
}
