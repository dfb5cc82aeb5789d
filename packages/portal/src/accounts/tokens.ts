/** Makes, lists and revokes a user's tokens. A sealed credential sees only the tokens that work in its courses. */
import { type Scope, sealOf } from "@coursegit/core/facts";
import { checkRepoId, checkText } from "@coursegit/core/fields";
import type { Page, PageRequest } from "@coursegit/core/paging";
import { throwRefusal } from "@coursegit/core/refusal";
import { withoutCourses } from "@coursegit/core/seal";
import { type Db, transaction } from "@coursegit/db/connection";
import type { Caller } from "@coursegit/gate/identity/caller";
import { makeRoomForToken } from "@coursegit/gate/identity/token-limit";
import { addToken } from "@coursegit/gate/identity/tokens.queries";
import { lockUser, type User } from "@coursegit/gate/identity/users.queries";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { authorizeCourseOrTask, authorizeRepo } from "../frame/authorize.ts";
import { findToken, type ListedToken, pageOfTokens, removeToken, setTokenSeal } from "./tokens.queries.ts";
import type { TokenRequest } from "./tokens.shapes.ts";
import { authorizeAccount, noSuchUser } from "./users.ts";

/**
 * A token never makes a wider one. It passes its expiry and its seal on, and with any other limit it may make no token
 * at all.
 */
export async function makeToken(
  services: Services,
  caller: Caller,
  typed: string,
  request: TokenRequest,
): Promise<ListedToken & { token: string; created: true }> {
  const { principal } = caller;
  const inherited = principal.kind === "user" ? principal.expiresAt : null;
  const { name, access, reposOnly, expiresAt = inherited } = request;
  const { login } = await authorizeAccount(services, caller, typed, { change: true, grantsUntil: expiresAt });
  checkText("name", name);
  if (expiresAt && expiresAt <= new Date()) throwRefusal("invalid", "expiresAt is in the past.", "Give a later time.");
  const limit = await requestedScope(services, caller, request);

  return transaction(services.db, async (tx) => {
    const user = (await lockUser(tx, login)) ?? noSuchUser(login);
    const seal = sealOf(principal);
    await makeRoomForToken(tx, user, seal);
    const { id, token } = await addToken(tx, { userId: user.id, seal, name, access, reposOnly, expiresAt, ...limit });
    const detail = `token:${id} ${JSON.stringify({ ...request, expiresAt })}`;
    await auditChange(tx, caller, { action: "add token", target: login, detail });
    return { ...(await requireToken(tx, caller, user, String(id))), token, created: true };
  });
}

async function requestedScope(
  services: Services,
  caller: Caller,
  { course, task, repo }: TokenRequest,
): Promise<Partial<Scope>> {
  if (task != null && course == null) throwRefusal("invalid", "A task is named within its course.", "Give course too.");
  if (repo != null && course != null) throwRefusal("invalid", "A token has one limit.", "Give either course or repo.");
  if (repo != null) {
    await authorizeRepo(services, caller, { id: checkRepoId(repo) }, "read");
    return { repoId: repo };
  }
  if (course == null) return {};
  const standing = await authorizeCourseOrTask(services, caller, { course, task: task ?? undefined }, "view");
  return { courseId: standing.course.id, taskId: standing.task?.id };
}

export async function listTokens(
  services: Services,
  caller: Caller,
  login: string,
  page: PageRequest,
): Promise<Page<ListedToken>> {
  const user = await authorizeAccount(services, caller, login, { change: false });
  return pageOfTokens(services.db, { userId: user.id, seal: sealOf(caller.principal) }, page);
}

export async function getToken(services: Services, caller: Caller, login: string, id: string): Promise<ListedToken> {
  return requireToken(services.db, caller, await authorizeAccount(services, caller, login, { change: false }), id);
}

export async function revokeToken(services: Services, caller: Caller, login: string, id: string): Promise<void> {
  const user = await authorizeAccount(services, caller, login, { change: true });
  await transaction(services.db, async (tx) => {
    const token = await requireToken(tx, caller, user, id);
    // A sealed credential only takes its own courses from the token. The token is removed once it has none left.
    const seal = sealOf(caller.principal);
    const rest = seal && token.seal ? withoutCourses(token.seal, seal) : [];
    await (rest.length > 0 ? setTokenSeal(tx, token.id, rest) : removeToken(tx, token.id));
    await auditChange(tx, caller, { action: "revoke token", target: user.login, detail: `token:${token.id}` });
  });
}

async function requireToken(db: Db, { principal }: Caller, user: User, id: string): Promise<ListedToken> {
  // The message does not repeat what was given: it may be the token itself.
  const token = /^\d{1,15}$/.test(id)
    ? await findToken(db, { userId: user.id, seal: sealOf(principal) }, Number(id))
    : null;
  return (
    token ?? throwRefusal("not-found", `${user.login} has no token with this ID.`, "Take one from the list of tokens.")
  );
}
