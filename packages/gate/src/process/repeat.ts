import { setTimeout as sleep } from "node:timers/promises";
import { describeFault } from "../logging/log.ts";
import type { Services } from "../services.ts";

/** Runs `work` now and after each pause, whether or not it fails. Resolves once `signal` has stopped it. */
export async function repeat(
  { log }: Services,
  name: string,
  pause: number,
  signal: AbortSignal,
  work: () => Promise<unknown>,
): Promise<void> {
  while (!signal.aborted) {
    await work().catch((error) => log.error({ chore: name, fault: describeFault(error) }, "a chore failed"));
    await sleep(pause, undefined, { signal }).catch(() => {});
  }
}
