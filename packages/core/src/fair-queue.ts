interface Limits {
  concurrency: number;
  maxPerKey: number;
  max: number;
}

/** Resolves to null at once, without running `work`, when the queue is full. */
export type FairQueue = <T>(key: string, work: () => Promise<T>) => Promise<T | null>;

/** Keys take turns, so a flood under one key delays another's work by one job, not by the flood. */
export function fairQueue({ concurrency, maxPerKey, max }: Limits): FairQueue {
  const lines = new Map<string, (() => void)[]>();
  let running = 0;
  let waiting = 0;

  function handOver(): void {
    const [first] = lines;
    if (!first) {
      running--;
      return;
    }
    const [key, line] = first;
    const start = line.shift();
    lines.delete(key);
    if (line.length > 0) lines.set(key, line);
    waiting--;
    start?.();
  }

  return async (key, work) => {
    if (running < concurrency) {
      running++;
    } else {
      const line = lines.get(key) ?? [];
      if (waiting >= max || line.length >= maxPerKey) return null;
      lines.set(key, line);
      waiting++;
      await new Promise<void>((start) => line.push(start));
    }
    try {
      return await work();
    } finally {
      handOver();
    }
  };
}
