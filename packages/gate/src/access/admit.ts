/**
 * Lets a request through to a repository, or refuses it: gathers the facts, asks `decide`, opens the repository, runs
 * the operator's trigger, and writes to the audit log.
 */
import { decide } from "@coursegit/core/decision/decide";
import { type Access, actorName, type Facts } from "@coursegit/core/facts";
import { fullName } from "@coursegit/core/places";
import type { Refusal } from "@coursegit/core/refusal";
import type { Caller } from "../identity/caller.ts";
import { describeSubmission, ownWork, replacedOnTime, submissionIn } from "../receipt/submissions.ts";
import type { Services } from "../services.ts";
import { runBeforeTrigger } from "../triggers/triggers.ts";
import { accessFacts, type RepoName } from "./facts.queries.ts";
import { type OpenRepository, openRepository } from "./open-repository.ts";

interface RepoRequest {
  target: RepoName;
  access: Access;
  /** What the audit log calls it. */
  action: string;
  /** Leaves an allowed read out of the audit log, for a request that reveals nothing. */
  unlogged?: boolean;
  /** Also looks up the extensions, so that the facts give the true deadlines. By default only a write does. */
  deadlines?: boolean;
  /** For a request that shows the caller no ref. It must not move their branch to newer starter code, as a fetch may. */
  withoutRefs?: boolean;
  /**
   * Lets in a caller who may only read, although `access` is `write`. For a request whose next step asks `decide` again,
   * and can give the better refusal.
   */
  orRead?: boolean;
}

export interface Admission extends OpenRepository {
  kind: "admitted";
  facts: Facts;
}

export async function admit(services: Services, caller: Caller, request: RepoRequest): Promise<Admission | Refusal> {
  const { target, action, deadlines = request.access === "write" } = request;
  const facts = await accessFacts(services.db, caller.principal, target, { deadlines });
  const now = new Date();
  const access = request.orRead && decide(facts, "write", now).kind === "refused" ? "read" : request.access;
  const verdict = decide(facts, access, now);
  if (verdict.kind === "refused") return auditRefusal(services, caller, facts, action, verdict);

  const repo = await openRepository(services, caller, facts, access === "read" && !request.withoutRefs);
  const name = fullName(facts);
  const veto = await runBeforeTrigger(services, "before-git", {
    requestId: caller.requestId,
    repoId: repo.id,
    name,
    login: actorName(caller.principal),
    access,
  });
  if (veto) return auditRefusal(services, caller, facts, action, veto);

  if (request.access === "read" && !request.unlogged) {
    services.audit.note("read", caller, { action, target: name, courseId: facts.place?.course.id, repoId: repo.id });
  }
  return { kind: "admitted", facts, ...repo };
}

/** Logs a refusal. A student who has missed a deadline is also told what they did hand in. */
export async function auditRefusal(
  services: Services,
  caller: Caller,
  facts: Facts,
  action: string,
  refusal: Refusal,
): Promise<Refusal> {
  // Anonymous refusals are not logged. Git's first request normally has no credentials, so every clone would add one.
  if (caller.principal.kind !== "anonymous") {
    const event = {
      action,
      target: fullName(facts),
      courseId: facts.place?.course.id,
      repoId: facts.repo?.id,
      detail: refusal.rule,
    };
    services.audit.note("refusal", caller, event);
  }
  if (!refusal.closed) return refusal;
  const work = await ownWork(services, facts);
  const handedIn = describeSubmission(work && submissionIn(work, "latest"), replacedOnTime(work), facts);
  return { ...refusal, next: [...handedIn, refusal.next].join(" ") };
}
