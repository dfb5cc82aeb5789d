/** The typed client as the CLI uses it: a refusal is thrown as `Refused`, and any other failure in plain words. */
import { ApiError, type Client, createClient } from "@coursegit/client/index";
import type { InputArguments, Item, ListRoute, Reply } from "@coursegit/client/routes";
import { UsageError } from "@coursegit/core/command-failure";
import { MAX_PAGE } from "@coursegit/core/paging";
import { type RefusalCode, Refused, STATUS, throwRefusal } from "@coursegit/core/refusal";
import { note } from "./terminal.ts";
import { fetchFrom, readCertificates } from "./transport.ts";

export interface Server extends Pick<Client, "call" | "pages"> {
  url: string;
  authorization: string;
  /** The certificates to trust instead of the usual ones, as PEM. */
  ca?: string;
  /** The items of all pages of a list. */
  all<R extends ListRoute>(route: R, ...input: InputArguments<R>): Promise<Item<R>[]>;
}

export function nullIfNotFound<T>(call: Promise<T>): Promise<T | null> {
  return call.catch((error) => {
    if (error instanceof Refused && error.refusal.code === "not-found") return null;
    throw error;
  });
}

/** The code with which the server refuses a call, or null if it does not. */
export function refusalOf(call: Promise<unknown>): Promise<RefusalCode | null> {
  return call.then(
    () => null,
    (error) => {
      if (error instanceof Refused) return error.refusal.code;
      throw error;
    },
  );
}

/** Throws the CLI's error for one of the client's. The error's class decides the exit status. */
function throwForUser(url: string, error: unknown): never {
  if (error instanceof URIError) throw new UsageError(error.message);
  if (!(error instanceof ApiError)) throw error;
  const { status, code, message, headers } = error;
  if (status >= 500) {
    throw new Error(
      `${url} has an outage (HTTP ${status}). Your credentials are not the cause. Try again in a minute.`,
    );
  }
  if (code in STATUS) {
    const next = status === 401 ? "Sign in with coursegit login, or correct COURSEGIT_TOKEN." : "";
    throwRefusal(code as RefusalCode, message.replace(/ See \S+openapi\.json.*/, ""), next);
  }
  if (status === 413) throwRefusal("too-large", `This is more than ${url} takes in one request.`, "Send less.");
  const answer = headers.has("location")
    ? `a redirect to ${headers.get("location")}`
    : (headers.get("content-type") ?? "no content type");
  throw new Error(`${url} did not answer as coursegit's API does (HTTP ${status}, ${answer}). Check the URL.`);
}

export async function openServer(url: string, authorization: string, caFile?: string): Promise<Server> {
  const secure = url.startsWith("https:");
  if (!secure && !/^(localhost|127(\.\d+){3}|\[::1\])$/.test(new URL(url).hostname)) {
    note(`Warning: ${url} is not HTTPS, so others on the network can read your credentials.`);
  }
  const ca = secure && caFile ? await readCertificates(caFile) : undefined;
  const client = createClient({ url: `${url}/api/v1`, fetch: await fetchFrom(url, authorization, ca) });

  const call: Client["call"] = (route, ...input) =>
    client.call(route, ...input).catch((error) => throwForUser(url, error));

  async function* pages<R extends ListRoute>(route: R, ...[input]: InputArguments<R>): AsyncGenerator<Reply<R>> {
    const inLargePages = [{ ...input, query: { ...input?.query, limit: MAX_PAGE } }] as unknown as InputArguments<R>;
    try {
      for await (const page of client.pages(route, ...inLargePages)) {
        if (!Array.isArray((page as { items?: unknown } | undefined)?.items)) {
          throw new Error(`${url} did not answer as coursegit's API does. Check the URL.`);
        }
        yield page;
      }
    } catch (error) {
      throwForUser(url, error);
    }
  }

  async function all<R extends ListRoute>(route: R, ...input: InputArguments<R>): Promise<Item<R>[]> {
    const items: Item<R>[] = [];
    for await (const page of pages(route, ...input)) items.push(...(page as unknown as { items: Item<R>[] }).items);
    return items;
  }

  return { url, authorization, ca, call, pages, all };
}
