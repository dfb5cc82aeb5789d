/** Answers `git-lfs-authenticate` over SSH with the address of the portal's LFS endpoints, and a ticket for them. */
import type { LauncherReply } from "@coursegit/core/launcher-protocol";
import type { LfsAuthenticate } from "@coursegit/core/lfs-request";
import { admit } from "../access/admit.ts";
import type { Caller } from "../identity/caller.ts";
import { refusalReply } from "../launcher/handler.ts";
import { startGitStep, verdictOf } from "../logging/git-step.ts";
import type { Services } from "../services.ts";
import { issueTicket, lfsLink } from "./tickets.ts";

export async function serveLfsAuthenticate(
  services: Services,
  caller: Caller,
  { path, access }: LfsAuthenticate,
): Promise<LauncherReply> {
  const finish = startGitStep(services, caller);
  const action = "lfs-authenticate";
  // `git lfs lock` would repeat a refused command for ten seconds, and then hide the reason. So a reader gets a ticket
  // for uploads too. The portal decides about each use of it, and git-lfs shows the portal's refusal.
  const admission = await admit(services, caller, {
    target: { path },
    access,
    action,
    withoutRefs: true,
    orRead: true,
  });
  finish(action, verdictOf(admission), { path, access });
  if (admission.kind === "refused") return refusalReply(admission);
  const ticket = await issueTicket(services, caller.principal, { path, repoId: admission.id, access });
  return { stdout: [JSON.stringify(lfsLink(services.settings, path, ticket))], result: 0 };
}
