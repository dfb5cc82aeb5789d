/** The portal's questions to the gate, which is another process. packages/auth-service/src/status.ts answers them. */
import { once } from "node:events";
import { type IncomingMessage, request } from "node:http";
import { text } from "node:stream/consumers";
import { type Settings, socketPaths } from "@coursegit/core/settings";
import type { GateStatus } from "@coursegit/gate/logging/meter";

const TIMEOUT_MILLISECONDS = 5000;

/** Null if the gate is stopped or frozen. */
async function ask(settings: Settings, method: string, path: string): Promise<string | null> {
  const options = { socketPath: socketPaths(settings).status, method, path, agent: false };
  try {
    const asking = request({ ...options, signal: AbortSignal.timeout(TIMEOUT_MILLISECONDS) }).end();
    const [response] = (await once(asking, "response")) as [IncomingMessage];
    const body = await text(response);
    return (response.statusCode ?? 500) < 300 ? body : null;
  } catch {
    return null;
  }
}

export async function gateStatus(settings: Settings): Promise<GateStatus | null> {
  const body = await ask(settings, "GET", "/status");
  return body === null ? null : JSON.parse(body);
}

/** The gate writes reads and refusals in batches. This has it write the waiting ones, so that a reader sees them. */
export async function flushGateAuditLog(settings: Settings): Promise<void> {
  await ask(settings, "POST", "/flush-audit-log");
}
