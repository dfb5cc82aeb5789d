/** Says what a request would reach and why it would be allowed or refused. It changes nothing. */

import { movedOf } from "@coursegit/core/aliases";
import { isLate } from "@coursegit/core/deadlines";
import { decide } from "@coursegit/core/decision/decide";
import type { Verdict } from "@coursegit/core/decision/verdict";
import { ADMIN, ANONYMOUS, isSlot, type Principal, type PushPolicy, type Role } from "@coursegit/core/facts";
import { checkPath } from "@coursegit/core/fields";
import { parsePath } from "@coursegit/core/names";
import { deadlinesOf, fullName, policyOf, zoneOf } from "@coursegit/core/places";
import { isRefName, MAIN_REF, REF_CHANGES, type RefChange } from "@coursegit/core/refs";
import { throwRefusal } from "@coursegit/core/refusal";
import { printable } from "@coursegit/core/text";
import { parseTypedTime } from "@coursegit/core/typed-time";
import { authorize } from "@coursegit/gate/access/authorize";
import { accessFacts } from "@coursegit/gate/access/facts.queries";
import { findStanding } from "@coursegit/gate/access/standings.queries";
import { activeLocks, locksOfOthers } from "@coursegit/gate/file-locks/active-locks";
import type { Caller } from "@coursegit/gate/identity/caller";
import { findPasswordAccount } from "@coursegit/gate/identity/principals.queries";
import { refRuleFacts } from "@coursegit/gate/push/ref-rules.queries";
import type { Services } from "@coursegit/gate/services";
import { repoDir } from "@coursegit/repos/folders";
import { defaultBranch } from "@coursegit/repos/refs";
import { findMember } from "../accounts/member-profiles.queries.ts";
import { NOBODY, type Question } from "./explain.shapes.ts";

export interface Explanation {
  user: string;
  role: Role | null;
  /** Null if the path leads nowhere. `id` is null until the first use. */
  repository: { name: string; id: string | null } | null;
  /** If the path is an alias, where it leads for those who may see that. */
  aliasOf: string | null;
  at: Date;
  timezone: string;
  opensAt: Date | null;
  dueAt: Date | null;
  closesAt: Date | null;
  /** Whether a push at this time would be late. */
  late: boolean;
  policy: PushPolicy;
  /** The files that this user may not change, because others have locked them. */
  lockedFiles: { file: string; user: string }[];
  read: Verdict;
  write: Verdict;
  ref?: { name: string } & Record<RefChange, Verdict>;
}

/** With `aliases: false`, an alias counts as a name that leads nowhere. */
export async function explain(
  { db, settings }: Services,
  question: Question,
  { aliases = true } = {},
): Promise<Explanation> {
  const { user } = question;
  const path = parsePath(question.path);
  if (!path)
    throwRefusal(
      "invalid",
      `${printable(question.path, 100)} is not the name of a repository.`,
      "Names look like course/task.git.",
    );
  const principal: Principal | undefined =
    user === NOBODY ? ANONYMOUS : (await findPasswordAccount(db, user))?.principal;
  if (!principal) unknownUser(user);

  const facts = await accessFacts(db, principal, { path }, { aliases });
  const target = await accessFacts(db, ADMIN, { path }, { deadlines: false, aliases });
  const { place, repo } = facts;
  const at = question.at === undefined ? new Date() : parseTypedTime(question.at, zoneOf(facts));
  const deadlines = deadlinesOf(facts);
  const explanation: Explanation = {
    user: principal.kind === "user" ? principal.login : NOBODY,
    role: place?.role ?? null,
    repository: repo || (place && isSlot(place.slot)) ? { name: fullName(facts), id: repo?.id ?? null } : null,
    aliasOf: movedOf(target)?.to ?? null,
    at,
    timezone: zoneOf(facts),
    opensAt: place?.task?.opensAt ?? null,
    ...deadlines,
    late: place?.role === "student" && isLate(at, deadlines),
    policy: policyOf(facts),
    lockedFiles: (await activeLocks(db, repo?.id ?? "", await locksOfOthers(db, facts), at)).map(({ path, login }) => ({
      file: path,
      user: login,
    })),
    read: decide(facts, "read", at),
    write: decide(facts, "write", at),
  };
  if (question.ref === undefined) return explanation;

  const ref = question.ref.startsWith("refs/") ? question.ref : `refs/heads/${question.ref}`;
  if (!isRefName(ref))
    throwRefusal(
      "invalid",
      `${printable(ref, 100)} is not the name of a ref.`,
      "Give a branch, or a full name like refs/tags/v1.",
    );
  const branch = repo ? await defaultBranch(repoDir(settings.repoRoot, repo.id)) : MAIN_REF;
  const context = { ...(await refRuleFacts(db, facts)), ref, defaultBranch: branch, content: {} };
  const verdicts = REF_CHANGES.map((change) => [change, decide(facts, { ...context, change }, at)]);
  return { ...explanation, ref: { name: ref, ...Object.fromEntries(verdicts) } };
}

function unknownUser(user: string): never {
  const next = `Give a login, an e-mail address, or ${NOBODY} for no credentials.`;
  throwRefusal("not-found", `There is no user ${printable(user, 100)}.`, next);
}

/** Staff may name a user only by an address that their list of members shows. Otherwise they could look up anyone's. */
async function refuseHiddenAddress({ db }: Services, courseId: number, user: string): Promise<void> {
  if (user === NOBODY || !user.includes("@")) return;
  const account = await findPasswordAccount(db, user);
  const member = account && (await findMember(db, courseId, account.principal.login));
  if (member?.email?.trim().toLowerCase() !== user.toLowerCase()) unknownUser(user);
}

/** `explain`, for the staff of the path's course and for the admin. */
export async function explainFor(services: Services, caller: Caller, question: Question): Promise<Explanation> {
  const path = checkPath(question.path);
  const { place, repo, movedFrom } = await accessFacts(services.db, caller.principal, { path }, { deadlines: false });
  // If the path leads nowhere, go by the course that it starts with. Its staff may then ask why a mistyped task fails.
  const standing =
    place ?? (repo ? null : await findStanding(services.db, caller.principal, path.split("/")[0] ?? "", null));
  authorize(services, caller, standing?.role ? { on: "course", need: "review" } : { on: "site" }, standing, path);
  if (standing?.role) await refuseHiddenAddress(services, standing.course.id, question.user);
  // An alias whose target the caller may not see stays hidden, even if the user in question may see it.
  return explain(services, question, { aliases: movedFrom !== undefined });
}
