/** One declaration gives a route its authentication, its validation and its place in the OpenAPI document. */
import { callerKey, onBehalfOf } from "@coursegit/core/caller-key";
import { throwRefusal } from "@coursegit/core/refusal";
import { authorize } from "@coursegit/gate/access/authorize";
import type { Caller } from "@coursegit/gate/identity/caller";
import type { Services } from "@coursegit/gate/services";
import { type OpenAPIHono, type RouteConfig, z } from "@hono/zod-openapi";
import type { Context } from "hono";
import { callerOf } from "./caller.ts";
import { readJson, readQuery, validate } from "./input.ts";
import { PROBLEM_TYPE, Problem } from "./problem.ts";

type Fields = Record<string, z.ZodType>;
type Parsed<Shape extends Fields> = z.output<z.ZodObject<Shape>>;
type ParamsOf<Line> = Line extends `${string}{${infer Name}}${infer Rest}` ? Name | ParamsOf<Rest> : never;

interface Spec<Query, Body, Reply> {
  summary: string;
  /** Its group in the OpenAPI document, where that is not the group of the routes around it. */
  tag?: string;
  /** The fields of the query and of the JSON body. Any other field is refused. */
  query?: Query;
  body?: Body;
  /** Only these fields of the handler's result are sent. Without it the answer is 204. */
  reply?: Reply;
  /** The answer is 201 when the result has `created: true`. */
  creates?: true;
  /** Lets a caller without credentials reach the handler. */
  anonymous?: true;
  /** The media type of a body that the handler reads itself, with `readBytes`. */
  upload?: string;
  /** The media type of a `Response` that the handler makes itself. */
  download?: string;
}

interface Asked<Line, Query extends Fields, Body extends Fields> {
  caller: Caller;
  /** As typed: the operation parses them. */
  params: Record<ParamsOf<Line>, string>;
  query: Parsed<Query>;
  body: Parsed<Body>;
  c: Context;
}

/** `line` is like `PUT /users/{login}`. The handler's operation must authorize the caller. */
export type Route = <Line extends string, Query extends Fields, Body extends Fields, Reply extends z.ZodType>(
  line: Line,
  spec: Spec<Query, Body, Reply>,
  handle: (asked: Asked<Line, Query, Body>) => Promise<z.input<Reply> | Response>,
) => void;

export function router(app: OpenAPIHono, services: Services, tag: string): Route {
  return (line, spec, handle) => {
    const [method = "", path = ""] = line.split(" ");
    const query = z.strictObject(spec.query ?? {});
    const body = z.strictObject(spec.body ?? {});
    app.openAPIRegistry.registerPath({ ...describe(method, path, spec, query, body), tags: [spec.tag ?? tag] });

    app.on(method, path.replace(/{(\w+)}/g, ":$1"), async (c) => {
      const caller = await callerOf(services, c);
      if (!spec.anonymous) requireSignIn(services, caller);
      const asked = {
        caller,
        c,
        params: c.req.param(),
        query: validate(services.settings, "query", query, readQuery(c)),
        body: method === "GET" || spec.upload ? {} : validate(services.settings, "body", body, await readJson(c)),
      };
      const result = await onBehalfOf(callerKey(caller), () => handle(asked as Parameters<typeof handle>[0]));
      if (result instanceof Response) return result;
      if (!spec.reply) return c.body(null, 204);
      const created = spec.creates && (result as { created?: boolean }).created;
      return c.json(spec.reply.parse(result) as object, created ? 201 : 200, { "cache-control": "no-store" });
    });
  };
}

function requireSignIn(services: Services, caller: Caller): void {
  if (caller.principal.kind === "anonymous") {
    throwRefusal("unauthenticated", "You need to sign in for this.", "Send the header Authorization: Bearer TOKEN.");
  }
  authorize(services, caller, { on: "self" });
}

function describe(
  method: string,
  path: string,
  spec: Spec<Fields, Fields, z.ZodType>,
  query: z.ZodObject,
  body: z.ZodObject,
): RouteConfig {
  const names = [...path.matchAll(/{(\w+)}/g)].map(([, name]) => [name, z.string()]);
  const json = (schema?: z.ZodType) => schema && { "application/json": { schema } };
  const bytes = (type?: string) =>
    type ? { [type]: { schema: z.string().openapi({ format: "binary" }) } } : undefined;
  const takes = bytes(spec.upload) ?? json(spec.body && body);
  // A request without a JSON body counts as `{}`, so the body is optional if all its fields are.
  const required = Boolean(spec.upload) || !body.safeParse({}).success;
  const content = bytes(spec.download) ?? json(spec.reply);
  return {
    method: method.toLowerCase() as RouteConfig["method"],
    path,
    operationId: `${method.toLowerCase()}${path}`.replace(/\W+(\w?)/g, (_, letter) => letter.toUpperCase()),
    summary: spec.summary,
    security: spec.anonymous ? [{ token: [] }, {}] : [{ token: [] }],
    request: { params: z.object(Object.fromEntries(names)), query, body: takes && { required, content: takes } },
    responses: {
      [content ? 200 : 204]: { description: "Done.", content },
      ...(spec.creates && { 201: { description: "Created.", content } }),
      ...(spec.download && { 304: { description: "Unchanged: If-None-Match has its ETag." } }),
      default: {
        description: "Refused, and nothing was changed; or an outage.",
        content: { [PROBLEM_TYPE]: { schema: Problem } },
      },
    },
  };
}
