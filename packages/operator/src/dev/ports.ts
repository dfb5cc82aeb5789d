/** Reserves free ports for the local stack. */
import { randomInt } from "node:crypto";
import { createServer } from "node:net";

interface HeldPort {
  port: number;
  /** Call it just before the real server binds. Until then no other stack can choose this port. */
  release(): void;
}

function tryPort(port: number): Promise<HeldPort | null> {
  return new Promise((resolve) => {
    const server = createServer((socket) => socket.destroy()).unref();
    server.once("error", () => resolve(null));
    server.listen(port, "127.0.0.1", () => resolve({ port, release: () => void server.close() }));
  });
}

/**
 * Holds the preferred port if it is free, and otherwise a random one. That is below the range for outgoing connections,
 * so none of those takes it between `release` and the server's start.
 */
export async function holdPort(preferred?: number): Promise<HeldPort> {
  for (let attempt = 0; attempt < 100; attempt++) {
    const held = await tryPort(attempt === 0 && preferred ? preferred : randomInt(10_000, 32_000));
    if (held) return held;
  }
  throw new Error("No port on 127.0.0.1 is free.");
}
