/** Answers the command that sshd forces for every key: with a git command for the launcher to run, or with text. */

import { movedNotice, movedOf } from "@coursegit/core/aliases";
import { callerKey } from "@coursegit/core/caller-key";
import { decide } from "@coursegit/core/decision/decide";
import type { UserPrincipal } from "@coursegit/core/facts";
import { perKeyQueue } from "@coursegit/core/fair-queue";
import { packetLength, parseGitProtocol } from "@coursegit/core/http-request";
import { forcedCommand, verifiedFingerprint } from "@coursegit/core/keys/authorized-keys";
import type { LauncherReply, LauncherRequest } from "@coursegit/core/launcher-protocol";
import { NO_LFS_TRANSFER } from "@coursegit/core/lfs-request";
import { OUTAGE, type Refusal, refuse } from "@coursegit/core/refusal";
import { launcherPath } from "@coursegit/core/settings";
import { parseSshCommand, portHint, type SshCommand } from "@coursegit/core/ssh-command";
import { printable } from "@coursegit/core/text";
import { admit } from "../access/admit.ts";
import { gitEnvironment, issuePass } from "../access/git-environment.ts";
import { runLockCommand } from "../file-locks/lock-commands.ts";
import type { Caller } from "../identity/caller.ts";
import { originOf } from "../identity/origin.ts";
import { principalOfKey } from "../identity/principals.queries.ts";
import { serveLfsAuthenticate } from "../lfs/authenticate-command.ts";
import { startGitStep, verdictOf } from "../logging/git-step.ts";
import { describeFault } from "../logging/log.ts";
import { starterNotice } from "../receipt/starter-notice.ts";
import type { Services } from "../services.ts";
import { type LauncherHandler, refusalReply } from "./handler.ts";
import { RUN_TEXT_COMMAND } from "./text-commands.ts";

const UNKNOWN_KEY = refuse(
  "unauthenticated",
  "This SSH key is not registered here.",
  "Add its .pub file to your account, then try again.",
);

export const shellHandler: LauncherHandler<"shell" | "login"> = {
  verbs: ["shell", "login"],
  async handle(services, request) {
    const { fingerprint, command: text } = request.verb === "shell" ? request : asLoginShell(services, request);
    const command = parseSshCommand(text);
    // Not logged as a refusal, because git-lfs tries it before every transfer.
    if (command === NO_LFS_TRANSFER) return refusalReply(command);
    const principal = fingerprint === null ? null : await principalOfKey(services.db, fingerprint);
    if (!principal) return command.kind === "git" ? errorPacket(UNKNOWN_KEY) : refusalReply(UNKNOWN_KEY);
    const caller = { principal, ...originOf("ssh", request.connection.split(" ")[0]) };

    if (command.kind === "lfs") return serveLfsAuthenticate(services, caller, command);
    if (command.kind === "git") return serveGit(services, caller, command, request.protocol);
    return serveTextCommand(services, caller, command);
  },
};

/**
 * When the launcher is the account's login shell, sshd gives it `-c COMMAND`. The key is then read from sshd's own note
 * of what it verified, since a client could write any fingerprint into the command.
 */
function asLoginShell({ settings }: Services, { authInfo, argument, command }: LauncherRequest<"login">) {
  const forced = argument.startsWith(forcedCommand(launcherPath(settings)));
  return { fingerprint: verifiedFingerprint(authInfo), command: forced ? command : command || argument };
}

async function serveGit(
  services: Services,
  caller: Caller,
  { service, path }: Extract<SshCommand, { kind: "git" }>,
  protocol: string,
): Promise<LauncherReply> {
  const access = service === "receive-pack" ? "write" : "read";
  const finish = startGitStep(services, caller);
  const admission = await admit(services, caller, { target: { path }, access, action: service }).catch((error) => {
    services.log.error({ requestId: caller.requestId, fault: describeFault(error) }, "an SSH command failed");
    return OUTAGE;
  });
  finish(service, verdictOf(admission), { path, access });
  if (admission.kind === "refused") {
    return errorPacket({ ...admission, next: (admission.code === "not-found" && portHint(path)) || admission.next });
  }
  const env: Record<string, string> = {
    ...gitEnvironment(services.settings),
    GIT_PROTOCOL: parseGitProtocol(protocol),
  };
  if (access === "write") env.CG_PASS = await issuePass(services.settings, caller, admission.id);
  const notice =
    service === "upload-pack" && admission.facts.place?.owns ? await starterNotice(services, admission.facts) : null;
  // Without --strict, upload-pack would also try other names than the folder that was approved.
  const argv = ["git", service, ...(service === "upload-pack" ? ["--strict"] : []), admission.dir];
  const moved = movedOf(admission.facts);
  const stderr = [...(moved ? movedNotice(services.settings, moved, "ssh") : []), ...(notice ? [notice] : [])];
  return { stderr, result: { env, argv } };
}

/**
 * Limits each caller's text commands. `token`, `web` and `lock` keep a database connection while they wait for a row lock, so
 * without a limit one caller could take every connection of the pool.
 */
const textCommandQueue = perKeyQueue(3, "commands of yours", 2000);

async function serveTextCommand(
  services: Services,
  caller: Caller & { principal: UserPrincipal },
  command: Extract<SshCommand, { kind: "word" | "file-lock" }> | Refusal,
): Promise<LauncherReply> {
  const verdict = decide({ principal: caller.principal }, { on: "self" }, new Date());
  if (verdict.kind === "allowed" && command.kind !== "refused") {
    const leave = await textCommandQueue.enter(callerKey(caller));
    const reply =
      command.kind === "word"
        ? RUN_TEXT_COMMAND[command.word](services, caller)
        : runLockCommand(services, caller, command);
    return { ...(await reply.finally(leave)), result: 0 };
  }
  const refusal = verdict.kind === "refused" ? verdict : (command as Refusal);
  services.audit.note("refusal", caller, { action: "command", target: "", detail: refusal.rule });
  return refusalReply(refusal);
}

/** Refuses in git's own protocol, which every client prints. JGit drops what comes on standard error. */
function errorPacket({ why, next }: Refusal): LauncherReply {
  const [first, second] = [`ERR ${printable(why, 2000)}`, printable(next, 2000)];
  return { stdout: [packetLength(Buffer.byteLength(`${first}\n${second}\n`)) + first, second], result: 1 };
}
