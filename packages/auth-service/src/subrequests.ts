/** Answers nginx's auth_request. nginx builds git's request from these headers alone: see nginx/locations.conf. */
import { type HttpOperation, packetLength, parseGitProtocol, parseHttpRequest } from "@coursegit/core/http-request";
import { OUTAGE, type Refusal, STATUS } from "@coursegit/core/refusal";
import type { RequestOrigin } from "@coursegit/core/request-origin";
import { urlPrefix } from "@coursegit/core/settings";
import { printable } from "@coursegit/core/text";
import { admitHttp } from "@coursegit/gate/access/admit-http";
import { originOfRequest } from "@coursegit/gate/identity/origin";
import { startGitStep, verdictOf } from "@coursegit/gate/logging/git-step";
import { describeFault } from "@coursegit/gate/logging/log";
import type { Services } from "@coursegit/gate/services";
import { Hono } from "hono";

export function subrequestApp(services: Services): Hono {
  const prefix = urlPrefix(services.settings);

  return new Hono().get("/auth", async ({ req }) => {
    const origin = originOfRequest("http", services.settings, req);
    const finish = startGitStep(services, origin);
    const request = parseHttpRequest(req.header("x-original-method") ?? "", req.header("x-original-uri") ?? "", prefix);
    if (request.kind === "refused") {
      finish("unknown", request.code);
      return refusal(request, origin);
    }

    const protocol = parseGitProtocol(req.header("git-protocol") ?? "");
    const authorization = req.header("authorization");
    const result = await admitHttp(services, { request, authorization, protocol, origin }).catch((error) => {
      services.log.error({ requestId: origin.requestId, fault: describeFault(error) }, "a subrequest failed");
      return OUTAGE;
    });
    const { operation, path, access } = request;
    finish(operation.kind === "exchange" ? operation.service : operation.kind, verdictOf(result), { path, access });
    if (result.kind === "refused") return refusal(result, origin);

    const headers = {
      "x-client-address": origin.address,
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

function refusal(reason: Refusal, { address }: RequestOrigin): Response {
  const { code } = reason;
  // A header carries bytes, and nginx copies them into a UTF-8 body. Spaces at either end would be lost.
  const bytes = (text: string): string => Buffer.from(printable(text, 600).trim()).toString("latin1");
  const [why, next] = [bytes(reason.why), bytes(reason.next)];
  // Without a length the reply is chunked, and nginx, which reads no body here, would drop the connection.
  const headers = {
    "x-status": String(STATUS[code]),
    "x-why": why,
    "x-next": next,
    // Git's packets start with their own length, which nginx cannot count.
    "x-packet-length": packetLength(`ERR ${why}\n${next}\n`.length),
    "x-client-address": address,
    "content-length": "0",
  };
  if (code !== "unauthenticated") return new Response(null, { status: 403, headers });
  return new Response(null, {
    status: 401,
    headers: { ...headers, "www-authenticate": 'Basic realm="coursegit", charset="UTF-8"' },
  });
}
