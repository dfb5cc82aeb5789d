// Speaks to a stack's launcher socket without the launcher.
import { connect } from "node:net";

export const frameOf = (...fields) => ["coursegit-1", ...fields, "end", ""].join("\0");

/** Resolves to the reply without its heartbeats. It is empty if the service hangs up. */
export function exchange(path, bytes) {
  return new Promise((resolve, reject) => {
    const chunks = [];
    connect(path)
      .on("data", (chunk) => chunks.push(chunk))
      .on("error", (error) => error.syscall === "connect" && reject(error))
      .on("close", () => resolve(Buffer.concat(chunks).toString().trimStart()))
      .end(bytes);
  });
}
