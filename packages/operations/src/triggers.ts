/** Runs the operator's executables. docs/triggers.md documents what they are given. */
import { spawn } from "node:child_process";
import type { RefUpdate } from "@coursegit/core/refs";
import { type Refusal, refuse } from "@coursegit/core/refusal";
import type { Trigger } from "@coursegit/core/settings";
import { printable } from "@coursegit/core/text";
import { repoDir } from "@coursegit/repos/folders";
import { SYSTEM_PATH } from "@coursegit/repos/git";
import type { Services } from "./services.ts";

export interface TriggerEvent {
  requestId: string;
  repoId: string;
  name: string;
  login: string;
  access?: string;
  updates?: RefUpdate[];
  /** Lets git in the executable see objects that are still in quarantine. */
  env?: Record<string, string>;
}

export function hasTrigger({ settings }: Services, trigger: Trigger): boolean {
  return Boolean(settings.triggers[trigger]?.length);
}

/** Runs a `before-` trigger's executables in order. The first that fails, or runs out of time, vetoes. */
export async function vetoOf(services: Services, trigger: Trigger, event: TriggerEvent): Promise<Refusal | null> {
  for (const program of services.settings.triggers[trigger] ?? []) {
    const { fault, status, output } = await run(services, program, trigger, event);
    if (fault)
      return refuse(
        "outage",
        "A check that this server runs on each request failed.",
        "Try again, and tell your course staff.",
        `${program}: ${fault}`,
      );
    if (status === 0) continue;
    const why = output || "A rule of this server refuses this.";
    return refuse(
      "forbidden",
      why,
      "Ask your course staff if that is unclear.",
      `the ${trigger} trigger ${program} vetoed`,
    );
  }
  return null;
}

/** Starts an `after-` trigger's executables, and does not wait for them. */
export function announce(services: Services, trigger: Trigger, event: TriggerEvent): void {
  void (async () => {
    for (const program of services.settings.triggers[trigger] ?? []) {
      const { status, output } = await run(services, program, trigger, event);
      if (status) services.log.warn({ requestId: event.requestId, program, status, output }, "a trigger failed");
    }
  })();
}

interface Outcome {
  status: number | null;
  fault?: string;
  output: string;
}

function run({ settings, log }: Services, program: string, trigger: Trigger, event: TriggerEvent): Promise<Outcome> {
  return new Promise((resolve) => {
    const args = [trigger, event.repoId, event.name, event.login, ...(event.access ? [event.access] : [])];
    const env = {
      PATH: SYSTEM_PATH,
      GIT_DIR: repoDir(settings.repoRoot, event.repoId),
      CG_REQUEST_ID: event.requestId,
      ...event.env,
    };
    // A group of its own, so that the time limit also ends what it has started.
    const child = spawn(program, args, { env, cwd: "/", detached: true });
    let output = "";
    let ended = false;
    const end = (status: number | null, fault?: string): void => {
      if (ended) return;
      ended = true;
      clearTimeout(timer);
      child.stdout.destroy();
      child.stderr.destroy();
      if (fault) log.error({ requestId: event.requestId, program, fault }, "a trigger did not finish");
      resolve({ status, fault, output: printable(output.trim().replace(/\s*\n\s*/g, " ")) });
    };
    const timer = setTimeout(() => {
      try {
        if (child.pid) process.kill(-child.pid, "SIGKILL");
      } catch {
        // It ended by itself just now.
      }
      if (child.exitCode === null) end(null, `ran for more than ${settings.triggerTimeoutSeconds} s`);
      else end(child.exitCode);
    }, settings.triggerTimeoutSeconds * 1000);
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (chunk: Buffer) => {
        if (output.length < 2000) output += chunk;
      });
    }
    child.on("error", (error) => end(null, error.message));
    child.on("close", (status, signal) => end(status, signal ? `killed by ${signal}` : undefined));
    child.stdin
      .on("error", () => {})
      .end(event.updates?.map(({ before, after, ref }) => `${before} ${after} ${ref}\n`).join(""));
  });
}
