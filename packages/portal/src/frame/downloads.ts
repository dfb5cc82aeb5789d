/** What the API and the pages both need to send a download. */

import type { ServerResponse } from "node:http";
import type { Readable } from "node:stream";
import { describeFault, type Log } from "@coursegit/gate/logging/log";
import type { Context } from "hono";

/** The value of Content-Disposition. A name that is not plain ASCII is also given encoded, as RFC 6266 says. */
export function attachment(name: string): string {
  const ascii = name.replace(/[^\w.+ -]/g, "_");
  const encoded = Buffer.from(name).toString("hex").replace(/../g, "%$&");
  return `attachment; filename="${ascii}"${ascii === name ? "" : `; filename*=UTF-8''${encoded}`}`;
}

/**
 * Turns a stream into a response's body. `Readable.toWeb` will not do: on Node 20 it counts its buffer in chunks, not
 * bytes, so it reads far ahead of a slow client and fills the memory.
 */
export function toBody(stream: Readable, onFault: (error: unknown) => void): ReadableStream<Uint8Array> {
  const chunks = stream[Symbol.asyncIterator]();
  let cancelled = false;
  return new ReadableStream({
    async pull(controller) {
      try {
        const { done, value } = await chunks.next();
        if (done) controller.close();
        else controller.enqueue(value);
      } catch (error) {
        if (!cancelled) onFault(error);
      }
    },
    cancel() {
      cancelled = true;
      stream.destroy();
    },
  });
}

export interface Download {
  name: string;
  /** Changes whenever the content does, so it can serve as the ETag. */
  version: string;
  /** More headers for the reply. */
  headers?: Record<string, string>;
  open(): Promise<Readable>;
}

/** For a fault after the status was sent. Only a broken connection can still tell the client that it has just a part. */
export function abortDownload(c: Context, log: Log, requestId: string | undefined, error: unknown): void {
  log.error({ requestId, fault: describeFault(error) }, "a download was cut short");
  (c.env as { outgoing: ServerResponse }).outgoing.destroy();
}
