const TURN_MILLISECONDS = 5;

/**
 * For a long loop on the service's thread. Awaiting the result lets other requests run, if the loop has had
 * its turn. An `await` of work that is already done lets none run.
 */
export function pacer(): () => Promise<void> | undefined {
  let since = performance.now();
  return () => {
    if (performance.now() - since < TURN_MILLISECONDS) return undefined;
    return new Promise((resolve) =>
      setImmediate(() => {
        since = performance.now();
        resolve();
      }),
    );
  };
}
