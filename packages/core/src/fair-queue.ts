export interface Limits {
  /** How many jobs run at once, and how many of those one key may have. */
  concurrency: number;
  share?: number;
  /** How many jobs may wait, and for how long. */
  maxPerKey: number;
  max: number;
  waitSeconds?: number;
}

/** Waits for a place, and resolves to the function that frees it. Null is a refusal. */
export type Places = (key: string) => Promise<(() => void) | null>;

/** Resolves to null, without running `work`, when it is refused a place. */
export type FairQueue = <T>(key: string, work: () => Promise<T>) => Promise<T | null>;

type Waiter = (admitted: boolean) => void;

/**
 * Keys take turns, so a flood under one key delays another's work by one job, not by the flood. When the queue is
 * full, the last job of the longest line is refused, so a flood never gets another's job refused.
 */
export function fairPlaces({ concurrency, share = concurrency, maxPerKey, max, waitSeconds }: Limits): Places {
  const lines = new Map<string, Waiter[]>();
  const runningByKey = new Map<string, number>();
  let running = 0;
  let waiting = 0;

  const mayRun = (key: string): boolean => running < concurrency && (runningByKey.get(key) ?? 0) < share;

  function count(key: string, change: 1 | -1): void {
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
      count(key, 1);
      line[0]?.(true);
      return;
    }
  }

  /** Refuses the last job of the longest line, if that is longer than the asker's would become. */
  function makeRoom(ownLength: number): boolean {
    const longest = [...lines.values()].reduce((a, b) => (b.length > a.length ? b : a), []);
    if (longest.length <= ownLength + 1) return false;
    longest.at(-1)?.(false);
    return true;
  }

  async function wait(key: string): Promise<boolean> {
    const line = lines.get(key) ?? [];
    if (line.length >= maxPerKey || (waiting >= max && !makeRoom(line.length))) return false;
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

  return async (key) => {
    if (mayRun(key)) count(key, 1);
    else if (!(await wait(key))) return null;
    return () => {
      count(key, -1);
      admitNext();
    };
  };
}

export function fairQueue(limits: Limits): FairQueue {
  const enter = fairPlaces(limits);
  return async (key, work) => {
    const leave = await enter(key);
    if (!leave) return null;
    try {
      return await work();
    } finally {
      leave();
    }
  };
}
