/** The CLI's replacement for `fetch`. Node's own takes no certificate authority, and has other time limits. */
import { X509Certificate } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { UsageError } from "@coursegit/core/command-failure";
import { readText } from "./files.ts";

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

export async function readCertificates(file: string): Promise<string> {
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

/** Has only what the client's `call` and `pages` read. A real Response would load all of Node's fetch, which is slow. */
function toResponse({ statusCode: status = 0, headers }: IncomingMessage, body: Buffer): Response {
  const ok = status >= 200 && status < 300;
  const text = async (): Promise<string> => body.toString();
  return { ok, status, headers: new Map(Object.entries(headers)), text } as unknown as Response;
}

/** If there is no answer, the function that this returns throws an error that says why in plain words. */
export async function fetchFrom(
  url: string,
  authorization: string,
  ca?: string,
): Promise<(target: string, init: RequestInit) => Promise<Response>> {
  const { request } = url.startsWith("https:") ? await import("node:https") : await import("node:http");

  function exchange(target: string, { method, headers, body }: RequestInit): Promise<[IncomingMessage, Buffer]> {
    const options = { method, headers: { ...(headers as object), authorization }, ca, timeout: CONNECT_SECONDS * 1000 };
    return new Promise((resolve, reject) => {
      const sent = request(target, options, (response) => {
        const chunks: Buffer[] = [];
        response.on("data", (chunk) => chunks.push(chunk)).on("error", reject);
        response.on("end", () => resolve([response, Buffer.concat(chunks)]));
      });
      // This longer time limit replaces the first once the connection is made.
      sent.setTimeout(SILENCE_SECONDS * 1000, () => sent.destroy(new Error("it does not answer")));
      sent.on("error", reject).end(body);
    });
  }

  return async (target, init) => {
    const answer = await exchange(target, init).catch((error) => {
      throw new Error(describeFault(url, error));
    });
    return toResponse(...answer);
  };
}
