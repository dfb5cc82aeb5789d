/** Keeps one process of the local stack running. */
import { type ChildProcess, spawn } from "node:child_process";
import { closeSync, openSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

/** One process of the local stack, such as nginx or the database, and how to tell that it is ready. */
export interface Part {
  argv: string[];
  env: NodeJS.ProcessEnv;
  logFile: string;
  /** Clears what a killed process leaves behind. */
  prepare?(): void;
  isReady(pid: number): boolean | Promise<boolean>;
}

export interface Supervised {
  readonly pid: number | undefined;
  /** Resolves when the part is ready. From then on it is restarted whenever it dies. */
  start(): Promise<void>;
  stop(): Promise<void>;
}

const START_TIMEOUT = 120_000;
const STOP_TIMEOUT = 20_000;

function signalGroup(pid: number | undefined, signal: NodeJS.Signals): void {
  try {
    if (pid) process.kill(-pid, signal);
  } catch {
    // The group is empty already.
  }
}

export function supervise(name: string, part: Part, onRestart: (error?: unknown) => void): Supervised {
  let child: ChildProcess | undefined;
  let exited = Promise.resolve();
  let wanted = false;
  let watching = Promise.resolve();

  async function launch(): Promise<void> {
    part.prepare?.();
    const log = openSync(part.logFile, "a");
    // setpriv ends the part if this process is killed outright. `detached` gives it a process group, by which its
    // workers are ended too.
    const started = spawn("setpriv", ["--pdeathsig", "TERM", ...part.argv], {
      env: part.env,
      stdio: ["ignore", log, log],
      detached: true,
    });
    closeSync(log);
    child = started;
    let alive = true;
    exited = new Promise((resolve) => {
      const end = (): void => {
        alive = false;
        signalGroup(started.pid, "SIGKILL");
        resolve();
      };
      started.once("exit", end).once("error", end);
    });
    for (const deadline = Date.now() + START_TIMEOUT; alive && Date.now() < deadline; await sleep(20)) {
      if (started.pid && (await part.isReady(started.pid))) return;
    }
    started.kill("SIGKILL");
    const tail = readFileSync(part.logFile, "utf8").trimEnd().split("\n").slice(-8).join("\n");
    throw new Error(`${name} did not start. The end of ${part.logFile}:\n${tail}`);
  }

  async function watch(): Promise<void> {
    for (let pause = 50; ; ) {
      await exited;
      if (wanted) await sleep(pause);
      if (!wanted) return;
      try {
        await launch();
        pause = 50;
        onRestart();
      } catch (error) {
        pause = Math.min(pause * 4, 3000);
        if (wanted) onRestart(error);
      }
    }
  }

  return {
    get pid() {
      return child?.pid;
    },
    async start() {
      if (wanted) return;
      await launch();
      wanted = true;
      watching = watch();
    },
    async stop() {
      wanted = false;
      const stopping = child;
      if (stopping?.kill("SIGTERM")) signalGroup(stopping.pid, "SIGCONT");
      const timer = setTimeout(() => stopping?.kill("SIGKILL"), STOP_TIMEOUT);
      await Promise.all([exited, watching]);
      clearTimeout(timer);
    },
  };
}
