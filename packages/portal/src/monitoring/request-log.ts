import { urlPrefix } from "@coursegit/core/settings";
import { printable } from "@coursegit/core/text";
import { clientAddress } from "@coursegit/gate/identity/origin";
import { secondsSince } from "@coursegit/gate/logging/git-step";
import type { Services } from "@coursegit/gate/services";
import type { MiddlewareHandler } from "hono";
import type { RequestMeter } from "./metrics.ts";

/** Logs and counts each request to the API and the pages, and tells the caller its ID. */
export function requestLog({ settings, log }: Services, meter: RequestMeter): MiddlewareHandler {
  const api = `${urlPrefix(settings)}/api/`;
  return async (c, next) => {
    const started = performance.now();
    await next();
    const { path, method } = c.req;
    const { status } = c.res;
    const requestId = c.req.header("x-request-id");
    c.header("x-request-id", requestId);
    // For nginx's access log. nginx does not pass it on.
    c.header("x-client-address", clientAddress(settings, c.req));
    // Probes come every few seconds, and would bury the rest.
    if (status === 200 && (path.startsWith(`${api}health`) || path === `${api}metrics`)) return;
    const seconds = secondsSince(started);
    meter.count(path.startsWith(api) ? "api" : "pages", status, seconds);
    log.info({ requestId, method, path: printable(path), status, seconds }, "web request");
  };
}
