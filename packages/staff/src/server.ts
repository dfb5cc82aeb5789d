/** Calls the API. A refusal is thrown as `Refused`; whatever else goes wrong is a fault, in plain words. */
import { X509Certificate } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { UsageError } from "@coursegit/core/command-failure";
import { MAX_PAGE } from "@coursegit/core/paging";
import { type RefusalCode, STATUS, throwRefusal } from "@coursegit/core/refusal";
import { readText } from "./files.ts";
import type { Row } from "./tables.ts";
import { note } from "./terminal.ts";

const CONNECT_SECONDS = 20;
const SILENCE_SECONDS = 600;
const UNREACHABLE: Record<string, string> = {
  ENOTFOUND: "no host has this name",
  EAI_AGAIN: "its name could not be looked up",
  ECONNREFUSED: "nothing listens there",
  ECONNRESET: "the connection was cut",
  EPIPE: "the connection was cut",
  EPROTO: "it does not speak HTTPS on this port",
};

export interface Call {
  query?: Row;
  body?: Row | Buffer;
}

export interface Server {
  url: string;
  authorization: string;
  /** The certificates to trust instead of the usual ones, as PEM. */
  ca?: string;
  call<Reply = Row>(method: string, path: string, call?: Call): Promise<Reply>;
  /** `onReply` gets each whole reply, for a list that has more fields than its items. */
  pages<Item = Row>(path: string, query?: Row, onReply?: (reply: Row) => void): AsyncGenerator<Item[]>;
  all<Item = Row>(path: string, query?: Row, onReply?: (reply: Row) => void): Promise<Item[]>;
}

async function readCertificates(file: string): Promise<string> {
  const text = (await readText(file)).replace(/\r\n?/g, "\n");
  try {
    const blocks = text.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? [""];
    return blocks.map((block) => new X509Certificate(block.replace(/\s*\n\s*/g, "\n")).toString()).join("");
  } catch {
    throw new UsageError(`${file} is not a certificate in PEM form, with a BEGIN CERTIFICATE line.`);
  }
}

function describeFault(url: string, { code = "", message }: NodeJS.ErrnoException): string {
  if (!/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code)) {
    return `Cannot reach ${url}: ${UNREACHABLE[code] ?? (message || code)}. Check the URL, your network and your VPN.`;
  }
  const next = /EXPIRED|NOT_YET|ALTNAME/.test(code)
    ? "Check the URL and your clock, then tell the server's operator."
    : "Ask the operator for the CA's certificate, and name it in COURSEGIT_CA_FILE or with login --ca-file.";
  return `The certificate of ${url} is not trusted (${message}). Nothing was sent. ${next}`;
}

function interpret(url: string, { statusCode: status = 0, headers }: IncomingMessage, text: string): unknown {
  if (status === 204) return null;
  let reply: Row | null = null;
  try {
    if (/json/.test(headers["content-type"] ?? "")) reply = JSON.parse(text);
  } catch {}
  if (reply && status < 300) return reply;
  if (typeof reply?.detail === "string" && String(reply.code) in STATUS && status < 500) {
    const next = status === 401 ? "Sign in with coursegit login, or correct COURSEGIT_TOKEN." : "";
    throwRefusal(reply.code as RefusalCode, reply.detail.replace(/ See \S+openapi\.json.*/, ""), next);
  }
  if (status >= 500) {
    throw new Error(
      `${url} has an outage (HTTP ${status}). Your credentials are not the cause. Try again in a minute.`,
    );
  }
  if (status === 413) throwRefusal("too-large", `This is more than ${url} takes in one request.`, "Send less.");
  const answer = headers.location
    ? `a redirect to ${headers.location}`
    : (headers["content-type"] ?? "no content type");
  throw new Error(`${url} did not answer as coursegit's API does (HTTP ${status}, ${answer}). Check the URL.`);
}

export async function openServer(url: string, authorization: string, caFile?: string): Promise<Server> {
  const secure = url.startsWith("https:");
  if (!secure && !/^(localhost|127(\.\d+){3}|\[::1\])$/.test(new URL(url).hostname)) {
    note(`Warning: ${url} is not HTTPS, so others on the network can read your credentials.`);
  }
  // Node's fetch takes no certificate authority, and costs more to load.
  const { request } = secure ? await import("node:https") : await import("node:http");
  const ca = secure && caFile ? await readCertificates(caFile) : undefined;

  function exchange(method: string, path: string, { query = {}, body }: Call): Promise<[IncomingMessage, string]> {
    const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== null);
    const search = new URLSearchParams(given.map(([name, value]): [string, string] => [name, String(value)]));
    const type = Buffer.isBuffer(body) ? "application/octet-stream" : "application/json";
    const headers = { authorization, ...(body && { "content-type": type }) };
    return new Promise((resolve, reject) => {
      const target = `${url}/api/v1${path}${given.length > 0 ? `?${search}` : ""}`;
      const sent = request(target, { method, headers, ca, timeout: CONNECT_SECONDS * 1000 }, (response) => {
        const chunks: Buffer[] = [];
        response.on("data", (chunk) => chunks.push(chunk)).on("error", reject);
        response.on("end", () => resolve([response, Buffer.concat(chunks).toString()]));
      });
      // This one starts to count once there is a connection.
      sent.setTimeout(SILENCE_SECONDS * 1000, () => sent.destroy(new Error("it does not answer")));
      sent.on("error", reject).end(Buffer.isBuffer(body) ? body : body && JSON.stringify(body));
    });
  }

  const server: Server = {
    url,
    authorization,
    ca,
    async call<Reply>(method: string, path: string, call: Call = {}) {
      const [response, text] = await exchange(method, path, call).catch((error) => {
        throw new Error(describeFault(url, error));
      });
      return interpret(url, response, text) as Reply;
    },
    async *pages<Item>(path: string, query: Row = {}, onReply?: (reply: Row) => void) {
      let cursor: string | null = null;
      do {
        const page: Row = await server.call("GET", path, { query: { ...query, limit: MAX_PAGE, cursor } });
        if (!Array.isArray(page.items))
          throw new Error(`${url} did not answer as coursegit's API does. Check the URL.`);
        onReply?.(page);
        yield page.items as Item[];
        cursor = page.next as string | null;
      } while (cursor);
    },
    async all<Item>(path: string, query?: Row, onReply?: (reply: Row) => void) {
      const items: Item[] = [];
      for await (const page of server.pages<Item>(path, query, onReply)) items.push(...page);
      return items;
    },
  };
  return server;
}
