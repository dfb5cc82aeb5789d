/** Runs the operator's executables. docs/operators/triggers.md documents what they are given. */
import type { RefUpdate } from "@coursegit/core/refs";
import { type Refusal, refuse } from "@coursegit/core/refusal";
import type { Settings } from "@coursegit/core/settings";
import type { Trigger } from "@coursegit/core/triggers";
import { repoDir } from "@coursegit/repos/folders";
import { SYSTEM_PATH } from "@coursegit/repos/git";
import type { Services } from "../services.ts";
import { type Invocation, runAttached, runDetached } from "./executables.ts";

interface TriggerEvent {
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

/**
 * Runs a `before-` trigger's executables in order. Returns a refusal from the first that fails or runs out of time, or
 * null if all succeed.
 */
export async function runBeforeTrigger(
  services: Services,
  trigger: Trigger,
  event: TriggerEvent,
): Promise<Refusal | null> {
  for (const program of services.settings.triggers[trigger] ?? []) {
    const { fault, status, output } = await runAttached(invocation(services.settings, program, trigger, event));
    if (fault) {
      services.log.error({ requestId: event.requestId, program, fault, output }, "a trigger failed");
      const why = "A check that this server runs on each request failed.";
      return refuse("outage", why, "Try again, and tell your course staff.", `${program}: ${fault}`);
    }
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

/** Starts an `after-` trigger's executables. Neither the request nor this process waits for them. */
export function startAfterTrigger(services: Services, trigger: Trigger, event: TriggerEvent): void {
  const { settings, log } = services;
  for (const program of settings.triggers[trigger] ?? []) {
    void runDetached(invocation(settings, program, trigger, event)).then((ending) => {
      if (ending.status !== 0) log.warn({ requestId: event.requestId, program, ...ending }, "a trigger failed");
    });
  }
}

function invocation(settings: Settings, program: string, trigger: Trigger, event: TriggerEvent): Invocation {
  const { requestId, repoId, name, login, access, updates = [], env } = event;
  return {
    program,
    args: [trigger, repoId, name, login, ...(access ? [access] : [])],
    env: { PATH: SYSTEM_PATH, GIT_DIR: repoDir(settings.repoRoot, repoId), CG_REQUEST_ID: requestId, ...env },
    input: updates.map(({ before, after, ref }) => `${before} ${after} ${ref}\n`).join(""),
    seconds: settings.triggerTimeoutSeconds,
  };
}
