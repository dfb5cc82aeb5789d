/** What callers may ask about themselves. */
import { outOfScope } from "@coursegit/core/decision/scope";
import { type PageRequest, pageByName } from "@coursegit/core/paging";
import { deadlinesOf, zoneOf } from "@coursegit/core/places";
import { prefixesOf } from "@coursegit/core/prefixes";
import { cloneUrls } from "@coursegit/core/settings";
import { authorize } from "@coursegit/gate/access/authorize";
import type { Caller } from "@coursegit/gate/identity/caller";
import { type ReachableRepo, reachableRepos, taskStatuses } from "@coursegit/gate/receipt/overview";
import type { Services } from "@coursegit/gate/services";
import { visibleProfile } from "../accounts/profile.ts";
import { findToken } from "../accounts/tokens.queries.ts";
import { requireUser } from "../accounts/users.ts";

export async function whoAmI(services: Services, caller: Caller) {
  authorize(services, caller, { on: "self" });
  const { principal } = caller;
  if (principal.kind !== "user")
    return { admin: true, login: null, name: null, email: null, courses: null, prefixes: [], token: null };
  const { credential, seal } = principal;
  const { id, login, name, email } = await visibleProfile(
    services.db,
    seal,
    await requireUser(services.db, principal.login),
  );
  // A token that is limited to a course or a repository must not reveal what else its user has.
  const prefixes = outOfScope(principal, { writes: false, manages: true }) ? [] : prefixesOf(principal);
  const token = credential.kind === "token" ? await findToken(services.db, { userId: id, seal }, credential.id) : null;
  const courses = seal?.flatMap((course) => course.name ?? []) ?? null;
  return { admin: false, login, name, email, courses, prefixes, token };
}

/**
 * The repositories and tasks that the caller can reach, with their access and their submission in each. Empty for the
 * admin, who is a member of no course.
 */
export async function listUserRepos(services: Services, caller: Caller, page: PageRequest) {
  authorize(services, caller, { on: "self" });
  const { principal } = caller;
  // Leave out what is beyond the token's scope. A token that was handed to a grader must not reveal its user's other
  // courses.
  const inScope = ({ facts: { place, repo } }: ReachableRepo): boolean => {
    const ids = { courseId: place?.course.id, taskId: place?.task?.id, repoId: repo?.id };
    return outOfScope(principal, { writes: false, manages: false, ...ids }) === null;
  };
  const all = principal.kind === "user" ? await reachableRepos(services, principal) : [];
  const { items, next } = pageByName(all.filter(inScope), page, ({ path }) => path);
  const statuses = new Map((await taskStatuses(services, items)).map((status) => [status.path, status]));
  const shown = items.map(({ path, facts, read, write }) => {
    const {
      state = null,
      notes = [],
      submission = null,
      onTime = null,
      starterNotice = null,
    } = statuses.get(path) ?? {};
    const readOnly = read.kind === "allowed" ? ("read" as const) : null;
    return {
      path,
      urls: cloneUrls(services.settings, path),
      repoId: facts.repo?.id ?? null,
      role: facts.place?.role ?? null,
      access: write.kind === "allowed" ? ("write" as const) : readOnly,
      read,
      write,
      timezone: zoneOf(facts),
      opensAt: facts.place?.task?.opensAt ?? null,
      ...deadlinesOf(facts),
      state,
      notes,
      submission,
      onTime,
      starterNotice,
    };
  });
  return { items: shown, next };
}
