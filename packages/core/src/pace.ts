const TURN_MILLISECONDS = 5;

/**
 * Keeps a long loop from holding up other requests. Await the returned function in each round: once the loop has run
 * for a few milliseconds, it yields to the event loop. An `await` of a promise that is already resolved does not.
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
