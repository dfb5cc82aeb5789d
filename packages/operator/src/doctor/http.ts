/** Asks the running server at `httpUrl`, as a client without credentials. This shows what nginx has really loaded. */
import { once } from "node:events";
import * as http from "node:http";
import * as https from "node:https";
import { text } from "node:stream/consumers";
import type { TLSSocket } from "node:tls";
import { describeFault } from "@coursegit/gate/logging/log";
import { type Finding, fault, warning } from "./check.ts";
import type { Installation } from "./installation.ts";
import { commandLine } from "./remedies.ts";

async function get(url: string) {
  // Nothing secret is sent, and a bad certificate is a finding of its own.
  const options = { rejectUnauthorized: false, agent: false, signal: AbortSignal.timeout(90_000) };
  const request = (url.startsWith("https:") ? https : http).get(url, options);
  const [response] = (await once(request, "response")) as [http.IncomingMessage];
  const distrust = (response.socket as TLSSocket).authorizationError;
  return { status: response.statusCode, headers: response.headers, distrust, body: await text(response) };
}

export async function* checkHttp({ settings: { httpUrl }, isLocal }: Installation): AsyncIterable<Finding> {
  if (!isLocal && httpUrl.startsWith("http:")) {
    yield warning("httpUrl has no TLS, so passwords and tokens travel in clear.", "Serve it over https.");
  }
  const start = isLocal
    ? "Start the local stack."
    : `Run ${commandLine("systemctl reload-or-restart nginx", "systemctl start coursegit")}.`;
  const ready = await get(`${httpUrl}/api/health/ready`).catch(describeFault);
  if (typeof ready === "string") return yield fault(`${httpUrl} does not answer: ${ready}`, `Check httpUrl. ${start}`);
  if (ready.distrust && !isLocal) {
    yield warning(
      `Node does not trust the certificate of ${httpUrl}: ${ready.distrust}.`,
      "Renew it, or complete its chain.",
    );
  }
  if (ready.status !== 200 || !ready.body.includes('"ok"')) {
    const said = ready.headers["content-type"]?.includes("json") ? `: ${ready.body.slice(0, 200)}` : ".";
    return yield fault(`${httpUrl}/api/health/ready answers ${ready.status}${said}`, `See the other checks. ${start}`);
  }
  const push = await get(`${httpUrl}/doctor/probe.git/info/refs?service=git-receive-pack`);
  if (push.status !== 401 || !push.headers["www-authenticate"]?.includes('realm="coursegit"')) {
    yield fault(
      `A push without credentials gets ${push.status}, and not coursegit's request for a password.`,
      "See the check nginx, and any proxy in front of it. Then reload nginx.",
    );
  }
}
