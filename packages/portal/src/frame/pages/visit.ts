/** A `Visit` is one request for a page: who asks, and all that a page needs to answer. */
import { callerKey, onBehalfOf } from "@coursegit/core/caller-key";
import { ANONYMOUS } from "@coursegit/core/facts";
import { Refused, SIGN_IN } from "@coursegit/core/refusal";
import type { Caller } from "@coursegit/gate/identity/caller";
import { originOfRequest } from "@coursegit/gate/identity/origin";
import type { Services } from "@coursegit/gate/services";
import type { Context, Hono, MiddlewareHandler } from "hono";
import { createContext, useContext } from "hono/jsx";
import { resumeSession, type WebSession } from "../sessions.ts";
import type { Assets } from "./assets.ts";
import { readCookie } from "./cookie.ts";

/** The same for every request. `prefix` is the path of `httpUrl`. */
interface PageSetup {
  services: Services;
  prefix: string;
  assets: Assets;
}

export interface Visit extends PageSetup {
  c: Context;
  now: Date;
  cookie: string | null;
  session: WebSession | null;
  caller: Caller;
}

export type PageEnv = { Variables: { visit: Visit } };
export type Pages = Hono<PageEnv>;
export type Query = Record<string, string | number | null | undefined>;

export function startVisit(setup: PageSetup): MiddlewareHandler<PageEnv> {
  return async (c, next) => {
    const origin = originOfRequest("web", setup.services.settings, c.req);
    const caller: Caller = { ...origin, principal: ANONYMOUS };
    const visit: Visit = { ...setup, c, now: new Date(), cookie: null, session: null, caller };
    // Set before the database is asked, because the error page for an outage needs a visit too.
    c.set("visit", visit);
    visit.cookie = readCookie(visit);
    visit.session = visit.cookie ? await resumeSession(setup.services, visit.cookie) : null;
    caller.principal = visit.session?.principal ?? ANONYMOUS;
    await onBehalfOf(callerKey(caller), next);
  };
}

export function requireSession({ session }: Visit): WebSession {
  if (!session) throw new Refused(SIGN_IN);
  return session;
}

/** The address of a page, from the root of the host. Empty values are left out. */
export function href({ prefix }: Visit, path: string, query: Query = {}): string {
  const pairs = Object.entries(query).flatMap(([name, value]): [string, string][] =>
    value ? [[name, String(value)]] : [],
  );
  return prefix + path + (pairs.length > 0 ? `?${new URLSearchParams(pairs)}` : "");
}

export function redirect(visit: Visit, path: string, query?: Query): Response {
  return visit.c.redirect(href(visit, path, query), 303);
}

export const CurrentVisit = createContext<Visit | null>(null);
export const useVisit = (): Visit => useContext(CurrentVisit) as Visit;
