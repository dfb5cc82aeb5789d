/** How the online judge's routes read a request's body, and answer an error as `{cause}`. */
import { OUTAGE, Refused, STATUS } from "@coursegit/core/refusal";
import { printable } from "@coursegit/core/text";
import type { Caller } from "@coursegit/gate/identity/caller";
import type { Log } from "@coursegit/gate/logging/log";
import type { z } from "@hono/zod-openapi";
import type { Context, ErrorHandler } from "hono";
import { HTTPException } from "hono/http-exception";
import { describeIssues, readJson } from "../frame/api/input.ts";
import { logFault } from "../frame/api/problem.ts";

export interface JudgeEnv {
  Variables: { caller: Caller };
}

export function judgeError(status: number, text: string): Response {
  const challenge = status === 401 ? { "www-authenticate": 'Basic realm="coursegit"' } : undefined;
  return Response.json({ cause: printable(text.trim(), 2000) }, { status, headers: challenge });
}

export function answerJudgeErrors(log: Log): ErrorHandler {
  return (error, c) => {
    if (error instanceof HTTPException) return judgeError(error.status, error.message);
    if (!(error instanceof Refused)) logFault(log, c, error);
    const { code, why, next } = error instanceof Refused ? error.refusal : OUTAGE;
    return judgeError(STATUS[code], `${why} ${next}`);
  };
}

/** Fields that the schema does not name are ignored. */
export async function readFields<Schema extends z.ZodType>(c: Context, schema: Schema): Promise<z.output<Schema>> {
  const result = schema.safeParse(await readJson(c));
  if (result.success) return result.data;
  throw new HTTPException(422, { message: `The body is wrong. ${describeIssues(result.error)}.` });
}
