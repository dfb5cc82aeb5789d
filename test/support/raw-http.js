// Requests exactly as given, where git or fetch would tidy them up.
import { request } from "node:http";

export const basic = (name, secret, encoding = "utf8") => ({
  authorization: `Basic ${Buffer.from(`${name}:${secret}`, encoding).toString("base64")}`,
});
export const bearer = (token) => ({ authorization: `Bearer ${token}` });
export const advertisement = (path, service = "upload-pack") => `/${path}.git/info/refs?service=git-${service}`;

/** Starts a request to a stack's nginx. Write the body to `outgoing`, and end it. */
export function openRequest(stack, path, options = {}) {
  const outgoing = request(stack.http, { path, agent: false, ...options });
  const response = new Promise((resolve, reject) => {
    outgoing.on("error", reject).on("response", async (incoming) => {
      const text = await incoming.toArray().then((chunks) => Buffer.concat(chunks).toString(), reject);
      resolve({ status: incoming.statusCode, headers: incoming.headers, text });
    });
  });
  return { outgoing, response };
}

export function rawRequest(stack, path, { body, ...options } = {}) {
  const { outgoing, response } = openRequest(stack, path, options);
  outgoing.end(body);
  return response;
}

export const pktLine = (text) => `${(Buffer.byteLength(text) + 4).toString(16).padStart(4, "0")}${text}`;
