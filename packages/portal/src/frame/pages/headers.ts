/** The security headers of every page. */
import type { MiddlewareHandler } from "hono";

/** The policy allows no script at all, so none runs even if one gets into a page. */
const PAGE_POLICY =
  "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

const HEADERS = {
  "content-security-policy": PAGE_POLICY,
  "x-content-type-options": "nosniff",
  "x-frame-options": "DENY",
  // With no-referrer, a browser would send our own forms with "Origin: null".
  "referrer-policy": "same-origin",
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  // The next person at a lab computer must find nothing behind the Back button.
  "cache-control": "no-store",
};

/** Gives every answer the headers that it has not set for itself. */
export const protect: MiddlewareHandler = async (c, next) => {
  await next();
  for (const [name, value] of Object.entries(HEADERS)) if (!c.res.headers.has(name)) c.res.headers.set(name, value);
};
