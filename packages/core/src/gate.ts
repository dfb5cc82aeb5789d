import { fail } from "./refusal.ts";

/** Waits for a place, and returns the function that frees it. */
export type Gate = () => Promise<() => void>;

const MAX_WAITING = 500;

/** Lets `places` jobs run at once. Others wait their turn, for a while. */
export function gate(places: number, jobs: string, waitSeconds = 60): Gate {
  const waiting = new Set<(admitted: boolean) => void>();
  let taken = 0;

  function leave(): void {
    const [next] = waiting;
    if (next) next(true);
    else taken--;
  }

  function turn(): Promise<boolean> {
    return new Promise((resolve) => {
      const end = (admitted: boolean): void => {
        clearTimeout(timer);
        waiting.delete(end);
        resolve(admitted);
      };
      const timer = setTimeout(end, waitSeconds * 1000, false);
      waiting.add(end);
    });
  }

  return async () => {
    if (taken < places) taken++;
    else if (waiting.size >= MAX_WAITING || !(await turn())) {
      fail("throttled", `The server is busy with other ${jobs}.`, "Try again in a minute.");
    }
    return leave;
  };
}

/** A gate for each key, so that one key's jobs never wait for another's. */
export function gatePerKey(places: number, jobs: string): (key: string) => ReturnType<Gate> {
  const gates = new Map<string, { enter: Gate; users: number }>();
  return async (key) => {
    const own = gates.get(key) ?? { enter: gate(places, jobs), users: 0 };
    gates.set(key, own);
    own.users++;
    const forget = (): void => {
      if (--own.users === 0) gates.delete(key);
    };
    const leave = await own.enter().catch((error) => {
      forget();
      throw error;
    });
    return () => {
      leave();
      forget();
    };
  };
}
