/** Makes sure that a frozen process cannot hold a transaction's row locks for long. */
import type { PoolConnection } from "mysql2/promise";

const PING_MILLISECONDS = 500;

/**
 * Tells the server to drop the connection when it falls silent, and pings for as long as this process runs. The server
 * drops it a little before `timeoutSeconds`, so a statement that waits for one of its locks still succeeds in time.
 * Returns the function that undoes this and gives the connection back to its pool.
 */
export async function keepWhileAlive(
  connection: PoolConnection,
  send: (sql: string) => Promise<unknown>,
  timeoutSeconds: number,
): Promise<() => void> {
  await send(`SET SESSION wait_timeout = ${Math.max(2, timeoutSeconds - 2)}`).catch((error) => {
    connection.destroy();
    throw error;
  });
  // A ping that fails means a lost connection, which the transaction's next statement reports.
  const pinging = setInterval(() => connection.ping().catch(() => {}), PING_MILLISECONDS).unref();
  return () => {
    clearInterval(pinging);
    send("SET SESSION wait_timeout = DEFAULT").then(
      () => connection.release(),
      () => connection.destroy(),
    );
  };
}
