/** The gate's process. It is bundled alone, as dist/gate.js, which holds nothing of the portal. */
import { socketPaths } from "@coursegit/core/settings";
import { hooksHandler } from "@coursegit/gate/launcher/hooks";
import { keysHandler } from "@coursegit/gate/launcher/keys";
import { shellHandler } from "@coursegit/gate/launcher/shell";
import { runGateChores } from "@coursegit/gate/process/chores";
import { httpServer, type RunningProcess, startProcess } from "@coursegit/gate/process/run-process";
import { loadSettings } from "@coursegit/gate/process/settings-file";
import { launcherServer } from "./launcher-socket.ts";
import { gitMeter, statusApp } from "./status.ts";
import { subrequestApp } from "./subrequests.ts";

export function startGate(settingsFile: string | undefined): Promise<RunningProcess> {
  const settings = loadSettings(settingsFile);
  const sockets = socketPaths(settings);
  const meter = gitMeter();
  return startProcess({
    name: "gate",
    settings,
    listeners(opened) {
      const services = { ...opened, meter };
      return [
        [sockets.keys, launcherServer(services, [keysHandler])],
        [sockets.control, launcherServer(services, [shellHandler, hooksHandler])],
        [sockets.auth, httpServer(subrequestApp(services))],
        // Last, so that the gate is never called healthy before it answers git.
        [sockets.status, httpServer(statusApp(services, meter))],
      ];
    },
    chores: runGateChores,
  });
}
