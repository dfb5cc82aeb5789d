/** Runs git on a bare repository: no shell, an environment built from nothing, and a time limit. */
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";

export const SYSTEM_PATH = "/usr/local/bin:/usr/bin:/bin";
export const EMPTY_TREE = "4b825dc642cb6eb9a060e54bf8d69288fbee4904";

export interface GitOptions {
  input?: string | Buffer;
  env?: Record<string, string>;
  timeoutSeconds?: number;
  maxOutputBytes?: number;
}

export class GitError extends Error {
  readonly status: number | null;

  constructor(args: string[], status: number | null, stderr: string) {
    super(`git ${args[0]} failed (${status ?? "killed"}): ${stderr.trim()}`);
    this.status = status;
  }
}

const CONFIG = ["core.hooksPath=/dev/null", "core.fsync=all", "core.filesRefLockTimeout=2000"].flatMap((setting) => [
  "-c",
  setting,
]);

/** For output that is streamed. The caller reads both pipes, and kills the process if it stops early. */
export function spawnGit(
  dir: string,
  args: string[],
  { env, timeoutSeconds = 120 }: GitOptions = {},
): ChildProcessWithoutNullStreams {
  return spawn("git", [...CONFIG, ...args], {
    env: {
      PATH: SYSTEM_PATH,
      GIT_DIR: dir,
      GIT_CONFIG_NOSYSTEM: "1",
      GIT_NO_REPLACE_OBJECTS: "1",
      GIT_LITERAL_PATHSPECS: "1",
      ...env,
    },
    cwd: "/",
    timeout: timeoutSeconds * 1000,
    killSignal: "SIGKILL",
  });
}

/** Settles when a spawned git has ended, and rejects unless it succeeded. It reads stderr. */
export function exitOf(child: ChildProcessWithoutNullStreams, args: string[]): Promise<void> {
  return new Promise((resolve, reject) => {
    let stderr = "";
    child.on("error", reject);
    child.on("close", (status) => (status === 0 ? resolve() : reject(new GitError(args, status, stderr))));
    child.stderr.on("data", (chunk: Buffer) => {
      stderr = (stderr + chunk).slice(-2000);
    });
  });
}

export async function gitBytes(dir: string, args: string[], options: GitOptions = {}): Promise<Buffer> {
  const { input, maxOutputBytes = 64_000_000 } = options;
  const child = spawnGit(dir, args, options);
  const ended = exitOf(child, args);
  const output: Buffer[] = [];
  let size = 0;
  child.stdout.on("data", (chunk: Buffer) => {
    size += chunk.length;
    if (size <= maxOutputBytes) output.push(chunk);
    else child.kill("SIGKILL");
  });
  // Git may exit before it has read its input. Its status says what went wrong.
  child.stdin.on("error", () => {}).end(input);
  await ended.finally(() => {
    if (size > maxOutputBytes) throw new GitError(args, null, `more than ${maxOutputBytes} bytes of output`);
  });
  return Buffer.concat(output);
}

export async function git(dir: string, args: string[], options?: GitOptions): Promise<string> {
  return (await gitBytes(dir, args, options)).toString().replace(/\n$/, "");
}

/** For commands that answer "no" with status 1. */
export function gitOrNull(dir: string, args: string[], options?: GitOptions): Promise<string | null> {
  return git(dir, args, options).catch((error) => {
    if (error instanceof GitError && error.status === 1) return null;
    throw error;
  });
}

/** The commit that a ref, tag or hash leads to. */
export function resolveCommit(dir: string, revision: string, options?: GitOptions): Promise<string | null> {
  return gitOrNull(dir, ["rev-parse", "--verify", "--quiet", "--end-of-options", `${revision}^{commit}`], options);
}

export function mergeBase(dir: string, a: string, b: string, options?: GitOptions): Promise<string | null> {
  return gitOrNull(dir, ["merge-base", a, b], options);
}

export function lines(output: string): string[] {
  return output.split("\n").filter((line) => line !== "");
}
