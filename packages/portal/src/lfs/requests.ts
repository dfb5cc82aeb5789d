/** What all of git-lfs's endpoints share: who is calling, which repository they mean, and the form of an answer. */
import { parseAuthorization } from "@coursegit/core/authorization-header";
import { callerKey, onBehalfOf } from "@coursegit/core/caller-key";
import type { Access } from "@coursegit/core/facts";
import { NOT_A_PATH } from "@coursegit/core/http-request";
import { lfsEndpoint, lfsRepoPath } from "@coursegit/core/lfs-request";
import type { RepoPath } from "@coursegit/core/names";
import { OUTAGE, orThrow, type Refusal, Refused, refuse, STATUS, throwRefusal } from "@coursegit/core/refusal";
import { urlPrefix } from "@coursegit/core/settings";
import { printable } from "@coursegit/core/text";
import { type Admission, admit } from "@coursegit/gate/access/admit";
import type { Caller } from "@coursegit/gate/identity/caller";
import { originOfRequest } from "@coursegit/gate/identity/origin";
import { readTicket, TICKET_PREFIX, type Ticket } from "@coursegit/gate/lfs/tickets";
import type { Services } from "@coursegit/gate/services";
import type { HttpBindings } from "@hono/node-server";
import type { z } from "@hono/zod-openapi";
import { type Context, Hono } from "hono";
import { callerOf } from "../frame/api/caller.ts";
import { readJson } from "../frame/api/input.ts";
import { logFault } from "../frame/api/problem.ts";

export interface LfsRequest {
  /** Anonymous without credentials. */
  caller: Caller;
  path: RepoPath;
  /** Set if the caller sent a ticket in place of their own credential. */
  ticket: Ticket | null;
}

/** Its routes are named by what follows `/info/lfs`, such as `/objects/batch`. They find the request in `c.var.lfs`. */
export type LfsApp = Hono<{ Bindings: HttpBindings; Variables: { lfs: LfsRequest } }>;

const NO_ENDPOINT = refuse("not-found", "That is not a request that git-lfs makes.", "Use git push or git lfs pull.");
const ENDED_TICKET = refuse(
  "unauthenticated",
  "The sign-in of this transfer has ended, or its key, token or password was revoked.",
  "Run the command again.",
);
const WRONG_TICKET = refuse(
  "forbidden",
  "The sign-in of this transfer is for another repository or operation.",
  "Run the command again.",
);

export function emptyLfsApp(services: Services): LfsApp {
  const app: LfsApp = new Hono({ getPath: ({ url }) => lfsEndpoint(new URL(url).pathname) });
  app.notFound(() => lfsRefusal(NO_ENDPOINT));
  app.onError((error, c) => {
    if (error instanceof Refused) return lfsRefusal(error.refusal);
    logFault(services.log, c, error);
    return lfsRefusal(OUTAGE);
  });
  return app.use(async (c, next) => {
    const path = lfsRepoPath(new URL(c.req.url).pathname, urlPrefix(services.settings));
    if (path === null) throw new Refused(NOT_A_PATH);
    c.set("lfs", { path, ...(await signIn(services, c)) });
    await onBehalfOf(callerKey(c.var.lfs.caller), next);
  });
}

async function signIn(services: Services, c: Context): Promise<Omit<LfsRequest, "path">> {
  const claim = parseAuthorization(c.req.header("authorization"));
  if (claim.kind !== "bearer" || !claim.secret.startsWith(TICKET_PREFIX)) {
    return { caller: await callerOf(services, c, "http"), ticket: null };
  }
  const found = await readTicket(services, claim.secret);
  if (!found) throw new Refused(ENDED_TICKET);
  const origin = originOfRequest("http", services.settings, c.req);
  return { caller: { ...origin, principal: found.principal }, ticket: found.ticket };
}

export interface LfsAction {
  access: Access;
  /** What the audit log calls it. */
  action: string;
  /** Lets a ticket for uploads through as well, for a read that git-lfs makes during a push. */
  anyTicket?: boolean;
  /** As for `admit`: the route itself must then ask `decide`. */
  orRead?: boolean;
}

/** Lets the request through to its repository as git's own would be, or throws `Refused`. */
export async function admitLfs(
  services: Services,
  { caller, path, ticket }: LfsRequest,
  { access, action, anyTicket = false, orRead }: LfsAction,
): Promise<Admission> {
  const wrongTicket = (): never => {
    services.audit.note("refusal", caller, { action, target: path, detail: WRONG_TICKET.rule });
    throw new Refused(WRONG_TICKET);
  };
  if (ticket && ticket.path !== path) wrongTicket();
  if (ticket && ticket.access !== access && !(anyTicket && access === "read")) wrongTicket();
  // A read was logged when its ticket was issued, so that a clone adds one row, and not one for each file.
  const unlogged = ticket !== null;
  const repo = orThrow(
    await admit(services, caller, { target: { path }, access, action, unlogged, orRead, withoutRefs: true }),
  );
  // The path may have come to mean another repository.
  if (ticket && ticket.repoId !== repo.id) wrongTicket();
  return repo;
}

/** Fields that the shape does not name are dropped, since each version of git-lfs sends more. */
export async function readLfsBody<Shape extends z.ZodType>(c: Context, shape: Shape): Promise<z.output<Shape>> {
  const result = shape.safeParse(await readJson(c));
  if (result.success) return result.data;
  const [{ path = [], message = "" } = {}] = result.error.issues;
  throwRefusal("invalid", `${path.join(".") || "The body"}: ${message}.`, "Send what git-lfs would send.");
}

export function lfsJson(body: object, status = 200, headers: Record<string, string> = {}): Response {
  return new Response(JSON.stringify(body), {
    status,
    headers: {
      "content-type": "application/vnd.git-lfs+json",
      "cache-control": "no-store",
      "x-content-type-options": "nosniff",
      ...headers,
    },
  });
}

/** git-lfs prints `message`, and drops a body of any other type. `more` are further fields of the answer. */
export function lfsRefusal({ code, why, next, terminal = [] }: Refusal, more: object = {}): Response {
  const message = [why, next, ...terminal].map((line) => printable(line, 2000)).join("\n");
  return lfsJson({ message, ...more }, STATUS[code], {
    // Unlike WWW-Authenticate, this does not make a browser ask for a password.
    ...(code === "unauthenticated" && { "lfs-authenticate": 'Basic realm="coursegit", charset="UTF-8"' }),
  });
}
