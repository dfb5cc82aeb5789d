/** The typed client of the REST API, shipped as `coursegit/client`. See docs/backends/client.md. */
import { ApiError, type Problem } from "./api-error.ts";
import type { DownloadRoute, InputArguments, Item, JsonRoute, ListRoute, Reply } from "./routes.ts";

export { ApiError, type Problem } from "./api-error.ts";
export type { components, operations, paths } from "./generated/schema.ts";
export type * from "./routes.ts";

export interface ClientOptions {
  /** The server's URL, like `https://git.uni.example`. */
  url: string;
  /** Without one, only public repositories can be read. */
  token?: string;
  /** Replaces the global `fetch`, to add a time limit, a proxy or a certificate authority. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

/** Each method throws an `ApiError` unless the answer is a success. */
export interface Client {
  call<R extends JsonRoute>(route: R, ...input: InputArguments<R>): Promise<Reply<R>>;
  /** Every item of a list. Pages are fetched as they are needed. */
  list<R extends ListRoute>(route: R, ...input: InputArguments<R>): AsyncGenerator<Item<R>, void, undefined>;
  /** Every page of a list, with the fields that it has beside `items`. */
  pages<R extends ListRoute>(route: R, ...input: InputArguments<R>): AsyncGenerator<Reply<R>, void, undefined>;
  /** A file, a patch or an archive. The response's body is still to be read. */
  download<R extends DownloadRoute>(route: R, ...input: InputArguments<R>): Promise<Response>;
}

/** The input of any route. `Client` narrows it for each. */
interface AnyInput {
  params?: Record<string, string>;
  query?: object;
  body?: object;
  signal?: AbortSignal;
}

function encodeSegment(text = ""): string {
  // A URL resolves dots, which would aim the request at the parent: at a course instead of its member.
  if (/^$|(^|\/)\.\.?(\/|$)/.test(text)) throw new URIError(`"${text}" is not a name.`);
  return encodeURIComponent(text);
}

function pathAndQuery(template: string, { params = {}, query = {} }: AnyInput): string {
  const path = template.replace(/\{(\w+)\}/g, (_, name: string) => encodeSegment(params[name]));
  const search = new URLSearchParams();
  for (const [name, value] of Object.entries(query)) {
    if (value !== undefined && value !== null) search.set(name, String(value));
  }
  return `${path}?${search}`.replace(/\?$/, "");
}

function encodeBody(body?: object): { body?: RequestInit["body"]; type?: string } {
  if (body === undefined) return {};
  const isUpload = ArrayBuffer.isView(body) || body instanceof Blob;
  if (isUpload) return { body: body as Blob, type: "application/octet-stream" };
  return { body: JSON.stringify(body), type: "application/json" };
}

/** Null if the answer is not JSON. */
async function readJson(response: Response): Promise<unknown> {
  const text = await response.text();
  try {
    return /json/.test(response.headers.get("content-type") ?? "") ? JSON.parse(text) : null;
  } catch {
    return null;
  }
}

async function errorOf(response: Response): Promise<ApiError> {
  const problem = (await readJson(response)) as Problem | null;
  const isProblem = typeof problem?.code === "string" && typeof problem.detail === "string";
  return new ApiError(response, isProblem ? problem : undefined);
}

export function createClient({ url, token, fetch: send = (...request) => fetch(...request) }: ClientOptions): Client {
  const base = `${url.replace(/\/+$/, "").replace(/\/api\/v1$/, "")}/api/v1`;

  async function request(route: string, input: AnyInput = {}): Promise<Response> {
    const [method, template = ""] = route.split(" ");
    const { body, type } = encodeBody(input.body);
    const headers = { ...(token && { authorization: `Bearer ${token}` }), ...(type && { "content-type": type }) };
    // The API never redirects. Following a redirect could turn a POST into a GET, which would look like a success.
    const init = { method, headers, body, signal: input.signal, redirect: "manual" } as const;
    const response = await send(base + pathAndQuery(template, input), init);
    if (!response.ok) throw await errorOf(response);
    return response;
  }

  async function call(route: string, input?: AnyInput): Promise<unknown> {
    const response = await request(route, input);
    if (response.status === 204) return undefined;
    const reply = await readJson(response);
    if (!reply) throw new ApiError(response);
    return reply;
  }

  async function* pages(route: string, input: AnyInput = {}): AsyncGenerator<{ items: unknown[] }> {
    let { query } = input;
    while (true) {
      const page = (await call(route, { ...input, query })) as { items: unknown[]; next: string | null };
      yield page;
      if (!page.next) return;
      query = { ...query, cursor: page.next };
    }
  }

  async function* list(route: string, input?: AnyInput): AsyncGenerator<unknown> {
    for await (const { items } of pages(route, input)) yield* items;
  }

  async function download(route: string, input?: AnyInput): Promise<Response> {
    const response = await request(route, input);
    // A proxy's sign-in page must not pass for a student's file.
    if (response.headers.get("content-type") !== "application/octet-stream") throw await errorOf(response);
    return response;
  }

  return { call, list, pages, download } as Client;
}
