import { currentCallerKey } from "./caller-key.ts";
import { fairPlaces, type Limits } from "./fair-queue.ts";
import { fail } from "./refusal.ts";

/** Waits for a place, and returns the function that frees it. Without a key, the current caller's is taken. */
export type Gate = (key?: string) => Promise<() => void>;

const MAX_WAITING = 500;

function gateWith(limits: Limits, jobs: string): Gate {
  const enter = fairPlaces(limits);
  return async (key = currentCallerKey() ?? "server") =>
    (await enter(key)) ?? fail("throttled", `The server is busy with other ${jobs}.`, "Try again in a minute.");
}

/** Lets `places` jobs run at once, at most half of them for one caller. Others wait their turn, for a while. */
export function gate(places: number, jobs: string, waitSeconds = 60): Gate {
  const share = Math.ceil(places / 2);
  return gateWith({ concurrency: places, share, maxPerKey: MAX_WAITING, max: MAX_WAITING, waitSeconds }, jobs);
}

/** `places` for each key, so that one key's jobs never wait for another's. */
export function gatePerKey(places: number, jobs: string, maxWaiting = MAX_WAITING): Gate {
  return gateWith(
    { concurrency: Infinity, share: places, maxPerKey: maxWaiting, max: Infinity, waitSeconds: 60 },
    jobs,
  );
}
