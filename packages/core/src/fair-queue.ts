/**
 * Limits how many jobs run at once, and shares the waiting fairly among keys, which are usually callers. Keys take
 * turns, so a flood under one key delays another key's job by one job, not by the whole flood. When the queue is full,
 * the newest job of the longest line is refused, so a flood never gets another key's job refused.
 *
 * Libraries such as p-queue have one line for all jobs, and so give neither guarantee.
 */
import { currentCallerKey } from "./caller-key.ts";
import { type Refusal, Refused, refuse } from "./refusal.ts";

interface QueueOptions {
  maxRunning: number;
  /** Without it, one key may have all of `maxRunning`. */
  maxRunningPerKey?: number;
  maxWaiting: number;
  maxWaitingPerKey: number;
  /** Without it, a job waits as long as it takes. */
  waitSeconds?: number;
  /** What a job is refused with when there is no room to wait, or when it has waited too long. */
  busy: Refusal;
}

export interface FairQueue {
  /** Waits for a turn, and returns the function that ends it. Throws `Refused`. The key defaults to the current caller's. */
  enter(key?: string): Promise<() => void>;
  /** Runs `work` between `enter` and the end of the turn. `busy` replaces the queue's own refusal. */
  run<T>(key: string, work: () => Promise<T>, busy?: Refusal): Promise<T>;
}

/** Ends one job's wait, and takes it out of its line. */
type Waiter = (admitted: boolean) => void;

export function fairQueue(options: QueueOptions): FairQueue {
  const { maxRunning, maxRunningPerKey = maxRunning, maxWaiting, maxWaitingPerKey, waitSeconds } = options;
  const lines = new Map<string, Waiter[]>();
  const runningByKey = new Map<string, number>();
  let running = 0;
  let waiting = 0;

  const mayRun = (key: string): boolean => running < maxRunning && (runningByKey.get(key) ?? 0) < maxRunningPerKey;

  function countRunning(key: string, change: 1 | -1): void {
    running += change;
    const own = (runningByKey.get(key) ?? 0) + change;
    if (own > 0) runningByKey.set(key, own);
    else runningByKey.delete(key);
  }

  function admitNext(): void {
    for (const [key, line] of lines) {
      if (!mayRun(key)) continue;
      // A Map keeps the order of insertion, so this sends the line to the back.
      lines.delete(key);
      lines.set(key, line);
      countRunning(key, 1);
      line[0]?.(true);
      return;
    }
  }

  /** Refuses the newest job of the longest line, unless the new job would make its own line as long as that one. */
  function makeRoom(ownLength: number): boolean {
    const longest = [...lines.values()].reduce((a, b) => (b.length > a.length ? b : a), []);
    if (longest.length <= ownLength + 1) return false;
    longest.at(-1)?.(false);
    return true;
  }

  async function wait(key: string): Promise<boolean> {
    const line = lines.get(key) ?? [];
    if (line.length >= maxWaitingPerKey || (waiting >= maxWaiting && !makeRoom(line.length))) return false;
    return new Promise((resolve) => {
      const end: Waiter = (admitted) => {
        clearTimeout(timer);
        line.splice(line.indexOf(end), 1);
        if (line.length === 0) lines.delete(key);
        waiting--;
        resolve(admitted);
      };
      const timer = waitSeconds === undefined ? undefined : setTimeout(end, waitSeconds * 1000, false);
      line.push(end);
      lines.set(key, line);
      waiting++;
    });
  }

  async function enter(key = currentCallerKey() ?? "server", busy = options.busy): Promise<() => void> {
    if (mayRun(key)) countRunning(key, 1);
    else if (!(await wait(key))) throw new Refused(busy);
    return () => {
      countRunning(key, -1);
      admitNext();
    };
  }

  return {
    enter,
    async run(key, work, busy) {
      const leave = await enter(key, busy);
      try {
        return await work();
      } finally {
        leave();
      }
    },
  };
}

const USUAL_MAX_WAITING = 500;
const USUAL_WAIT_SECONDS = 60;

const busyWith = (jobs: string): Refusal =>
  refuse("throttled", `The server is busy with other ${jobs}.`, "Try again in a minute.");

/** A queue whose limit is for the whole process. One key gets at most half of it. `jobs` names them in the refusal. */
export function sharedQueue(maxRunning: number, jobs: string, waitSeconds = USUAL_WAIT_SECONDS): FairQueue {
  return fairQueue({
    maxRunning,
    maxRunningPerKey: Math.ceil(maxRunning / 2),
    maxWaiting: USUAL_MAX_WAITING,
    maxWaitingPerKey: USUAL_MAX_WAITING,
    waitSeconds,
    busy: busyWith(jobs),
  });
}

/** A queue whose limits are for each key alone, so that one key's jobs never wait for another's. */
export function perKeyQueue(maxRunningPerKey: number, jobs: string, maxWaitingPerKey = USUAL_MAX_WAITING): FairQueue {
  return fairQueue({
    maxRunning: Infinity,
    maxRunningPerKey,
    maxWaiting: Infinity,
    maxWaitingPerKey,
    waitSeconds: USUAL_WAIT_SECONDS,
    busy: busyWith(jobs),
  });
}
