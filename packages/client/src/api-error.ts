import type { Schemas } from "./routes.ts";

export type Problem = Schemas["Problem"];

/** The server answered, but not with what was asked for. */
export class ApiError extends Error {
  override readonly name = "ApiError";
  readonly status: number;
  /** `unexpected-answer` if the answer is not the API's own: a proxy's error page, a redirect, another web site. */
  readonly code: Problem["code"] | "unexpected-answer";
  readonly headers: Headers;

  constructor({ status, headers }: Response, problem?: Problem) {
    const answer = headers.has("location")
      ? `a redirect to ${headers.get("location")}`
      : (headers.get("content-type") ?? "no content type");
    super(problem?.detail ?? `The server did not answer as coursegit's API does (HTTP ${status}, ${answer}).`);
    this.status = status;
    this.code = problem?.code ?? "unexpected-answer";
    this.headers = headers;
  }
}
