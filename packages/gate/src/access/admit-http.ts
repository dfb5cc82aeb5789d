/** Admits a git request that came over HTTP. */

import { movedOf } from "@coursegit/core/aliases";
import { parseAuthorization } from "@coursegit/core/authorization-header";
import { actorName } from "@coursegit/core/facts";
import type { HttpGitRequest } from "@coursegit/core/http-request";
import { starterOf } from "@coursegit/core/places";
import { type Refusal, refuse } from "@coursegit/core/refusal";
import type { RequestOrigin } from "@coursegit/core/request-origin";
import { linkStarterPacks } from "@coursegit/repos/starter-store";
import { authenticate } from "../identity/authenticate.ts";
import type { Services } from "../services.ts";
import { admit } from "./admit.ts";
import { issuePass } from "./git-environment.ts";

const NO_DUMB = refuse(
  "forbidden",
  "This server does not offer git's dumb HTTP protocol.",
  "Use git 1.6.6 or later, without GIT_SMART_HTTP=0.",
);

interface HttpAttempt {
  request: HttpGitRequest;
  authorization: string | undefined;
  protocol: string;
  origin: RequestOrigin;
}

interface HttpAdmission {
  kind: "admitted";
  repoId: string;
  login: string;
  /** The value of CG_PASS if the request is a push. See core/pass.ts. */
  pass: string | null;
}

export async function admitHttp(services: Services, attempt: HttpAttempt): Promise<HttpAdmission | Refusal> {
  const { request, origin } = attempt;
  const { operation, access, path } = request;
  const { settings } = services;
  if (operation.kind === "dumb" && !settings.dumbHttp) return NO_DUMB;
  const principal = await authenticate(services, parseAuthorization(attempt.authorization), origin);
  if (principal.kind === "refused") return principal;

  const caller = { ...origin, principal };
  const action = operation.kind === "dumb" ? "dumb-http" : operation.service;
  // In protocol v2 the first answer lists only the server's capabilities. It reveals nothing of the repository, so it
  // is not logged as a read.
  const unlogged = operation.kind === "advertise" && attempt.protocol === "version=2";
  const admission = await admit(services, caller, { target: { path }, access, action, unlogged });
  if (admission.kind === "refused") return admission;

  const { facts, id, dir } = admission;
  if (operation.kind === "dumb" && operation.file === "objects/info/packs" && facts.place?.task && starterOf(facts)) {
    await linkStarterPacks(settings.repoRoot, dir, facts.place.task.id);
  }
  const pass = access === "write" ? await issuePass(settings, caller, id, movedOf(facts)) : null;
  return { kind: "admitted", repoId: id, login: actorName(principal), pass };
}
