/**
 * The pages' only cookie. It holds the session's secret or, before signing in, a random value from which the forms'
 * CSRF token is made.
 */

import { urlPrefix } from "@coursegit/core/settings";
import type { Services } from "@coursegit/gate/services";
import type { Context } from "hono";
import { deleteCookie, getCookie, setCookie } from "hono/cookie";

const LOOPBACK = /^(127\.0\.0\.1|localhost|\[::1\]):\d+$/;

/** The part of a visit that its cookie depends on. */
interface CookieHolder {
  c: Context;
  services: Services;
  cookie: string | null;
}

function cookieOf({ c, services: { settings } }: CookieHolder) {
  const site = new URL(settings.httpUrl);
  const host = c.req.header("x-original-host") ?? "";
  // The local stack also answers plain HTTP on a second port, from which some browsers take no Secure cookie.
  const plainPort = LOOPBACK.test(site.host) && LOOPBACK.test(host) && !host.endsWith(`:${site.port}`);
  const secure = site.protocol === "https:" && !plainPort;
  const path = `${urlPrefix(settings)}/`;
  // The prefix __Host- keeps other hosts of the university from planting this cookie. Browsers allow it only for the
  // path /.
  const name = `${secure ? (path === "/" ? "__Host-" : "__Secure-") : ""}coursegit`;
  // The cookie has no expiry, so the browser drops it when it is closed.
  return { name, options: { path, secure, httpOnly: true, sameSite: "Lax" } as const };
}

export function readCookie(visit: CookieHolder): string | null {
  return getCookie(visit.c, cookieOf(visit).name) || null;
}

export function writeCookie(visit: CookieHolder, value: string | null): void {
  const { name, options } = cookieOf(visit);
  if (value === null) deleteCookie(visit.c, name, options);
  else setCookie(visit.c, name, value, options);
  visit.cookie = value;
}
