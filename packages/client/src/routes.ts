/** Looks up what each route takes and answers, in the types that are generated from the OpenAPI document. */
import type { components, paths } from "./generated/schema.ts";

type Method = "get" | "put" | "post" | "delete";
type MethodsOf<Path extends keyof paths> = { [M in Method]: paths[Path] extends Record<M, object> ? M : never }[Method];

/** A method and a path, like `PUT /courses/{course}`. */
export type Route = { [Path in keyof paths]: `${Uppercase<MethodsOf<Path>>} ${Path}` }[keyof paths];

type Operation<R> = R extends `${infer M} ${infer Path extends keyof paths}`
  ? paths[Path][Lowercase<M> & Method]
  : never;
type Json<Value> = { content: { "application/json": Value } };

/** The API's named shapes, like `Schemas["Task"]`. */
export type Schemas = components["schemas"];

/** The values for the `{names}` in the route's path. */
export type Params<R extends Route> = Operation<R> extends { parameters: { path: infer Values } } ? Values : never;

export type Query<R extends Route> =
  Operation<R> extends { parameters: { query?: infer Values } } ? NonNullable<Values> : never;

/** JSON, or the bytes of an upload. */
export type Body<R extends Route> =
  Operation<R> extends { responses: object; requestBody?: never }
    ? never
    : Operation<R> extends { requestBody?: Json<infer Fields> }
      ? Fields
      : Uint8Array | Blob;

/** What the route answers. `undefined` for a route that answers 204. */
export type Reply<R extends Route> = Operation<R> extends { responses: { 200: Json<infer Value> } } ? Value : undefined;

/** One entry of a list. */
export type Item<R extends Route> = Reply<R> extends { items: (infer Entry)[] } ? Entry : never;

type RoutesWhere<Shape> = { [R in Route]: Operation<R> extends Shape ? R : never }[Route];

export type ListRoute = RoutesWhere<{ responses: { 200: Json<{ items: unknown[]; next: string | null }> } }>;
export type DownloadRoute = RoutesWhere<{ responses: { 200: { content: { "application/octet-stream": unknown } } } }>;
export type JsonRoute = Exclude<Route, DownloadRoute>;

/** All that one request gives. A part is required if the route requires anything in it. */
export type Input<R extends Route> = { signal?: AbortSignal } & (Operation<R> extends { parameters: { path: object } }
  ? { params: Params<R> }
  : { params?: never }) &
  (Operation<R> extends { parameters: { query: object } } ? { query: Query<R> } : { query?: Query<R> }) &
  (Operation<R> extends { requestBody: object } ? { body: Body<R> } : { body?: Body<R> });

/** The arguments after the route: the input, which may be left out if nothing in it is required. */
export type InputArguments<R extends Route> =
  Record<never, never> extends Input<R> ? [input?: Input<R>] : [input: Input<R>];
