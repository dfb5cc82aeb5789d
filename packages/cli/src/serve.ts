/** `coursegit serve`. This process is the gate, and it keeps the portal running as its child. */
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { DIST } from "@coursegit/gate/process/installation";
import { stopped, stopSignal } from "@coursegit/gate/process/signals";
import { keepPortalRunning, parentGone } from "./portal-child.ts";

export interface ServeOptions {
  settings?: string;
  only?: "gate" | "portal";
}

export async function serve({ settings, only }: ServeOptions): Promise<void> {
  const stop = stopSignal();
  if (only === "portal") return servePortal(settings, stop);
  const bundle: typeof import("@coursegit/auth-service/main") = await import(pathToFileURL(join(DIST, "gate.js")).href);
  const gate = await bundle.startGate(settings);
  // The portal stops first, so that git is still answered while the portal finishes its requests.
  await (only === "gate" ? stopped(stop) : keepPortalRunning(settings, gate.log, stop));
  await gate.stop();
}

async function servePortal(settingsFile: string | undefined, stop: AbortSignal): Promise<void> {
  const { loadSettings } = await import("@coursegit/gate/process/settings-file");
  const { startPortal } = await import("@coursegit/portal/main");
  const portal = await startPortal(loadSettings(settingsFile));
  await Promise.race([stopped(stop), parentGone()]);
  await portal.stop();
}
