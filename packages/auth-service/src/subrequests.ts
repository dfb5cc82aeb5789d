/** Answers nginx's auth_request. nginx builds git's request from these headers alone: see nginx/locations.conf. */
import { type HttpOperation, parseGitProtocol, parseHttpRequest } from "@coursegit/core/http-request";
import { OUTAGE, type Refusal, STATUS } from "@coursegit/core/refusal";
import { urlPrefix } from "@coursegit/core/settings";
import { printable } from "@coursegit/core/text";
import { admitHttp } from "@coursegit/operations/admit-http";
import { startGitStep, verdictOf } from "@coursegit/operations/git-step";
import { describeFault } from "@coursegit/operations/log";
import { originOf } from "@coursegit/operations/origin";
import type { Services } from "@coursegit/operations/services";
import { Hono } from "hono";

export function subrequestApp(services: Services): Hono {
  const prefix = urlPrefix(services.settings);

  return new Hono().get("/auth", async ({ req }) => {
    const origin = originOf("http", req.header("x-client-address"), req.header("x-request-id"));
    const finish = startGitStep(services, origin);
    const request = parseHttpRequest(req.header("x-original-method") ?? "", req.header("x-original-uri") ?? "", prefix);
    if (request.kind === "refused") {
      finish("unknown", request.code);
      return refusal(request);
    }

    const protocol = parseGitProtocol(req.header("git-protocol") ?? "");
    const askedAt = new Date(Math.min(Math.round(Number(req.header("x-asked-at")) * 1000) || Date.now(), Date.now()));
    const authorization = req.header("authorization");
    const result = await admitHttp(services, { request, authorization, protocol, origin, askedAt }).catch((error) => {
      services.log.error({ requestId: origin.requestId, fault: describeFault(error) }, "a subrequest failed");
      return OUTAGE;
    });
    const { operation, path, access } = request;
    finish(operation.kind === "exchange" ? operation.service : operation.kind, verdictOf(result), { path, access });
    if (result.kind === "refused") return refusal(result);

    const headers = {
      "x-repo-id": result.repoId,
      "x-user": result.login,
      "x-protocol": protocol,
      "x-pass": result.pass ?? "",
    };
    return new Response(null, { status: 204, headers: { ...headers, ...backendRequest(operation) } });
  });
}

function backendRequest(operation: HttpOperation): Record<string, string> {
  if (operation.kind === "dumb") return { "x-method": "GET", "x-endpoint": operation.file };
  const service = `git-${operation.service}`;
  return operation.kind === "advertise"
    ? { "x-method": "GET", "x-endpoint": "info/refs", "x-query": `service=${service}` }
    : { "x-method": "POST", "x-endpoint": service, "x-body-type": `application/x-${service}-request` };
}

function refusal({ code, why, next }: Refusal): Response {
  // A header carries bytes, and nginx copies them into a UTF-8 body.
  const bytes = (text: string): string => Buffer.from(printable(text, 600)).toString("latin1");
  // Without a length the reply is chunked, and nginx, which reads no body here, would drop the connection.
  const headers = {
    "x-status": String(STATUS[code]),
    "x-why": bytes(why),
    "x-next": bytes(next),
    "content-length": "0",
  };
  if (code !== "unauthenticated") return new Response(null, { status: 403, headers });
  return new Response(null, {
    status: 401,
    headers: { ...headers, "www-authenticate": 'Basic realm="coursegit", charset="UTF-8"' },
  });
}
