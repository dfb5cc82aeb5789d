/** Runs an operator's executable under a time limit. A failure is returned in the result, and never thrown. */
import { type ChildProcess, type StdioOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { type FileHandle, open, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { randomId } from "@coursegit/core/secrets";
import { printable } from "@coursegit/core/text";
import { describeFault } from "../logging/log.ts";

export interface Invocation {
  program: string;
  args: string[];
  env: Record<string, string>;
  input: string;
  seconds: number;
}

interface ExecutableResult {
  status: number | null;
  /** Set if it could not be started, crashed or ran out of time. */
  fault?: string;
  /** The start of what it printed, as one line. */
  output: string;
}

const MAX_OUTPUT = 2000;
const TRIM_MILLISECONDS = 100;

/** Keeps this process alive until the executable has ended. */
export function runAttached(invocation: Invocation): Promise<ExecutableResult> {
  return run(invocation, () => {});
}

/**
 * Lets this process exit before the executable does. A fallback CLI must, because the push waits until the CLI has
 * exited.
 */
export function runDetached(invocation: Invocation): Promise<ExecutableResult> {
  return run(invocation, (child) => child.unref());
}

async function run(invocation: Invocation, started: (child: ChildProcess) => void): Promise<ExecutableResult> {
  const files: FileHandle[] = [];
  let trimming: NodeJS.Timeout | undefined;
  try {
    // Input and output go through files. A pipe would make us wait for the executable, and for any process that it
    // leaves running.
    const [input, output] = [await namelessFile(files), await namelessFile(files)];
    await input.write(invocation.input, 0);
    const child = start(invocation, [input.fd, output.fd, output.fd]);
    started(child);
    trimming = setInterval(trim, TRIM_MILLISECONDS, output).unref();
    const [status, signal] = await once(child, "exit");
    const { buffer, bytesRead } = await output.read({ buffer: Buffer.alloc(MAX_OUTPUT), position: 0 });
    const said = buffer.toString("utf8", 0, bytesRead).trim().replace(/\s+/g, " ");
    return { status, fault: faultOf(invocation, status, signal), output: printable(said) };
  } catch (error) {
    return { status: null, fault: describeFault(error), output: "" };
  } finally {
    clearInterval(trimming);
    await Promise.allSettled(files.map((file) => file.close()));
  }
}

/**
 * Cuts the output file back to the part that is read, so that it cannot fill the disk. A `ulimit` would also limit the
 * files that the executable writes for itself.
 */
async function trim(output: FileHandle): Promise<void> {
  try {
    if ((await output.stat()).size > MAX_OUTPUT) await output.truncate(MAX_OUTPUT);
  } catch {
    // The executable has ended meanwhile, and the file is closed.
  }
}

/** timeout(1) kills the whole process group, and does so even if we are gone by then. */
function start({ program, args, env, seconds }: Invocation, stdio: StdioOptions): ChildProcess {
  return spawn("timeout", ["-s", "KILL", String(seconds), program, ...args], { env, stdio, cwd: "/", detached: true });
}

function faultOf({ seconds }: Invocation, status: number | null, signal: string | null): string | undefined {
  if (signal === "SIGKILL" || status === 124) return `was killed, or ran for more than ${seconds} s`;
  if (signal) return `was ended by ${signal}`;
  return status !== null && status > 124 ? `could not be run, or crashed (status ${status})` : undefined;
}

async function namelessFile(opened: FileHandle[]): Promise<FileHandle> {
  const path = join(tmpdir(), `coursegit-${randomId()}`);
  const file = await open(path, "wx+", 0o600);
  opened.push(file);
  await unlink(path);
  return file;
}
