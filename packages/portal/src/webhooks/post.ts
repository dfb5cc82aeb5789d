/** One POST, with a time limit. Not `fetch`, which costs the service memory and follows redirects. */
import { request as plainRequest } from "node:http";
import { request as secureRequest } from "node:https";
import { describeFault } from "@coursegit/gate/logging/log";

export const TIMEOUT_SECONDS = 10;

export interface Message {
  headers: Record<string, string>;
  /** JSON. */
  body: string;
}

/** An `unsent` request surely was not processed. An `unanswered` one may have been. */
export type Outcome = { result: string } & (
  | { kind: "accepted" | "rejected"; status: number }
  | { kind: "unsent" | "unanswered" }
);

/** Never rejects. */
export async function post(url: string, message: Message): Promise<Outcome> {
  let connected = false;
  try {
    const status = await exchange(new URL(url), message, () => {
      connected = true;
    });
    return { kind: status >= 200 && status < 300 ? "accepted" : "rejected", status, result: `HTTP ${status}` };
  } catch (error) {
    return { kind: connected ? "unanswered" : "unsent", result: describeFault(error) };
  }
}

function exchange(url: URL, { headers, body }: Message, onConnect: () => void): Promise<number> {
  return new Promise((resolve, reject) => {
    const secure = url.protocol === "https:";
    const request = (secure ? secureRequest : plainRequest)(url, {
      method: "POST",
      headers: { "Content-Type": "application/json", "User-Agent": "coursegit", ...headers },
      // Use a new connection each time. If a reused one breaks, nobody can tell whether the request arrived.
      agent: false,
    });
    const late = () => request.destroy(new Error(`no answer in ${TIMEOUT_SECONDS} s`));
    const timer = setTimeout(late, TIMEOUT_SECONDS * 1000);
    request
      .on("socket", (socket) => socket.once(secure ? "secureConnect" : "connect", onConnect))
      .on("response", (response) => {
        resolve(response.statusCode ?? 0);
        response.destroy();
      })
      .on("error", reject)
      .on("close", () => {
        clearTimeout(timer);
        reject(new Error("the connection closed without an answer"));
      })
      .end(body);
  });
}
