/** Every error is `application/problem+json` (RFC 9457). */
import { STATUS_CODES } from "node:http";
import { OUTAGE, type Refusal, Refused, STATUS } from "@coursegit/core/refusal";
import { printable } from "@coursegit/core/text";
import { describeFault, type Log } from "@coursegit/gate/logging/log";
import { z } from "@hono/zod-openapi";
import type { Context, ErrorHandler } from "hono";

export const PROBLEM_TYPE = "application/problem+json";

export const Problem = z
  .object({
    title: z.string(),
    status: z.int(),
    code: z.enum([...Object.keys(STATUS), "wrong-method"]),
    detail: z.string().describe("What happened, and what to do next."),
  })
  .openapi("Problem");

export function problem(status: number, code: string, detail: string, headers: Record<string, string> = {}): Response {
  return new Response(JSON.stringify({ title: STATUS_CODES[status], status, code, detail: printable(detail, 2000) }), {
    status,
    headers: { "content-type": PROBLEM_TYPE, "cache-control": "no-store", ...headers },
  });
}

function refusalProblem({ code, why, next }: Refusal): Response {
  const challenge = { "www-authenticate": 'Bearer realm="coursegit"' };
  return problem(STATUS[code], code, `${why} ${next}`, code === "unauthenticated" ? challenge : {});
}

/** Any error but a refusal is answered as an outage. Its cause may hold internals, so it goes to the log only. */
export function answerErrors(log: Log): ErrorHandler {
  return (error, c) => {
    if (error instanceof Refused) return refusalProblem(error.refusal);
    logFault(log, c, error);
    return refusalProblem(OUTAGE);
  };
}

export function logFault(log: Log, c: Context, error: unknown): void {
  const request = { requestId: c.req.header("x-request-id"), method: c.req.method, path: printable(c.req.path) };
  log.error({ ...request, fault: describeFault(error) }, "an API request failed");
}
