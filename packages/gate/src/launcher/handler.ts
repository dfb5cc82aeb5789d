/**
 * Answers the launcher (sshd/launcher.sh). The same handlers serve the gate's sockets, and the fallback CLIs that the
 * launcher starts when the gate does not answer.
 */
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

/**
 * Turns any error into a refusal, so that the launcher always gets a whole reply. Null if the frame is incomplete, or
 * its verb is not this handler's.
 */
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

/**
 * The main function of a fallback CLI: reads a frame from standard input, and writes the reply. The settings are not
 * validated again, since `coursegit render` wrote them.
 */
export async function runAsCli<V extends Verb>(handler: LauncherHandler<V>, settingsFile: string): Promise<void> {
  const services = openServices(JSON.parse(readFileSync(settingsFile, "utf8")), systemLog());
  const reply = await answerFrame(services, handler, readFileSync(0, "utf8"));
  if (reply === null) process.exitCode = 2;
  else writeFileSync(1, reply);
  await services.close();
}
