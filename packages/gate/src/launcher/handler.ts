/** What the two carriers of a launcher request share: the service's socket, and a CLI's standard streams. */
import { readFileSync, writeFileSync } from "node:fs";
import {
  formatReply,
  type LauncherReply,
  type LauncherRequest,
  parseFrame,
  type Verb,
} from "@coursegit/core/launcher-protocol";
import { OUTAGE, type Refusal, Refused } from "@coursegit/core/refusal";
import { describeFault, systemLog } from "../logging/log.ts";
import { openServices, type Services } from "../services.ts";

export interface LauncherHandler<V extends Verb> {
  verbs: readonly V[];
  handle(services: Services, request: LauncherRequest<V>): Promise<LauncherReply>;
}

export function refusalReply(...refusals: Refusal[]): LauncherReply {
  return { stderr: refusals.flatMap(({ why, next, terminal = [] }) => [why, next, ...terminal]), result: 1 };
}

/** Always gives a whole reply. Null if the frame is not for this handler. */
export async function answerFrame<V extends Verb>(
  services: Services,
  handler: LauncherHandler<V>,
  frame: string,
): Promise<string | null> {
  const request = parseFrame(frame, handler.verbs);
  if (!request) return null;
  try {
    return formatReply(await handler.handle(services, request));
  } catch (error) {
    if (error instanceof Refused) return formatReply(refusalReply(error.refusal));
    services.log.error({ verb: request.verb, fault: describeFault(error) }, "a launcher request failed");
    return formatReply(refusalReply(OUTAGE));
  }
}

/** The whole of a CLI: its input is a frame, its output the reply. The settings were validated when they were rendered. */
export async function runAsCli<V extends Verb>(handler: LauncherHandler<V>, settingsFile: string): Promise<void> {
  const services = openServices(JSON.parse(readFileSync(settingsFile, "utf8")), systemLog());
  const reply = await answerFrame(services, handler, readFileSync(0, "utf8"));
  if (reply === null) process.exitCode = 2;
  else writeFileSync(1, reply);
  await services.close();
}
