/** Runs git and OpenSSH's programs for a mirror: no shell, an environment built from nothing, and a time limit. */
import { spawn } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { constants, setPriority, tmpdir } from "node:os";
import { join } from "node:path";
import { SYSTEM_PATH } from "@coursegit/repos/git";

const MAX_OUTPUT_CHARACTERS = 32_000_000;

export interface ProgramOptions {
  folder: string;
  env?: Record<string, string>;
  timeoutSeconds?: number;
  signal?: AbortSignal;
}

export interface ProgramResult {
  ok: boolean;
  stdout: string;
  stderr: string;
}

/** Lends `work` a folder with these files, which only this account can read. Under systemd, /tmp is the unit's own. */
export async function withPrivateFolder<T>(
  files: Record<string, string>,
  work: (folder: string) => Promise<T>,
): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), "coursegit-mirror-"));
  try {
    for (const [name, text] of Object.entries(files)) await writeFile(join(folder, name), text, { mode: 0o600 });
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** If the program has to be stopped, the result's `stderr` says why. */
export function runProgram(program: string, args: string[], options: ProgramOptions): Promise<ProgramResult> {
  const { folder, env, timeoutSeconds = 60, signal } = options;
  signal?.throwIfAborted();
  // Detached, so that it leads a process group. Stopping the group also stops the ssh or curl that git has started.
  const child = spawn(program, args, {
    cwd: folder,
    env: { PATH: SYSTEM_PATH, HOME: folder, ...env },
    stdio: ["ignore", "pipe", "pipe"],
    detached: true,
  });
  // Students' pushes get the processor first.
  ifStillRunning(child.pid, (pid) => setPriority(pid, constants.priority.PRIORITY_BELOW_NORMAL));

  let [stdout, stderr, stoppedBecause] = ["", "", ""];
  function stop(reason: string): void {
    stoppedBecause ||= reason;
    ifStillRunning(child.pid, (pid) => process.kill(-pid, "SIGKILL"));
  }
  const timer = setTimeout(
    () => stop(`The other side did not finish within ${timeoutSeconds} s.`),
    timeoutSeconds * 1000,
  );
  const interrupt = () => stop("It was interrupted.");
  signal?.addEventListener("abort", interrupt);
  child.stdout.setEncoding("utf8").on("data", (text: string) => {
    if (stdout.length > MAX_OUTPUT_CHARACTERS) stop("The other side's answer is too long.");
    else stdout += text;
  });
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    if (stderr.length < MAX_OUTPUT_CHARACTERS) stderr += text;
  });
  return new Promise<ProgramResult>((resolve, reject) => {
    child.on("error", reject);
    child.on("close", (status) =>
      resolve({ ok: status === 0 && !stoppedBecause, stdout, stderr: stoppedBecause || stderr }),
    );
  }).finally(() => {
    clearTimeout(timer);
    signal?.removeEventListener("abort", interrupt);
  });
}

function ifStillRunning(pid: number | undefined, act: (pid: number) => void): void {
  try {
    if (pid !== undefined) act(pid);
  } catch {
    // It has ended already.
  }
}
