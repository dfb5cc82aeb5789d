/** Runs the portal as a child of the gate's process, and starts it again whenever it ends. */
import { type ChildProcess, fork } from "node:child_process";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Log } from "@coursegit/gate/logging/log";
import { DIST } from "@coursegit/gate/process/installation";
import { NODE_FLAGS } from "@coursegit/gate/process/node-flags";

const RESTART_MILLISECONDS = 1000;
/** Longer than the portal's own wait for requests and webhooks that are under way. */
const STOP_MILLISECONDS = 30_000;

/** Resolves when `stop` has aborted and the portal has ended. Nothing that happens to the portal makes it reject. */
export async function keepPortalRunning(settingsFile: string | undefined, log: Log, stop: AbortSignal): Promise<void> {
  const args = ["serve", "--only", "portal", ...(settingsFile ? [`--settings=${settingsFile}`] : [])];
  while (!stop.aborted) {
    const ending = await runOnce(args, stop).catch((error) => ({ fault: String(error) }));
    if (!stop.aborted) log.error(ending, "the portal has ended, and will be started again");
    await sleep(RESTART_MILLISECONDS, undefined, { signal: stop }).catch(() => {});
  }
}

function runOnce(args: string[], stop: AbortSignal): Promise<object> {
  // Of two values for one flag, the later counts.
  const execArgv = [...process.execArgv, ...NODE_FLAGS.portal];
  const listening = new AbortController();
  return new Promise<object>((resolve, reject) => {
    const portal = fork(join(DIST, "coursegit.js"), args, { execArgv });
    portal.on("error", reject).on("exit", (status, signal) => resolve({ status, signal }));
    stop.addEventListener("abort", () => end(portal), { signal: listening.signal });
  }).finally(() => listening.abort());
}

function end(portal: ChildProcess): void {
  portal.kill("SIGTERM");
  // A portal that was stopped with SIGSTOP would not notice.
  portal.kill("SIGCONT");
  setTimeout(() => portal.kill("SIGKILL"), STOP_MILLISECONDS).unref();
}

/**
 * In the portal: resolves if the gate that started it is killed. The portal must then end, or it would keep the socket
 * that the next gate's portal needs. It never resolves in a portal that was started on its own.
 */
export function parentGone(): Promise<void> {
  return new Promise((resolve) => {
    if (!process.send) return;
    if (!process.connected) return resolve();
    process.once("disconnect", resolve);
    // Listening would otherwise keep this process alive after it has stopped serving.
    process.channel?.unref();
  });
}
