/** What the API and the pages both need to send a download. */
import type { Readable } from "node:stream";

export function attachment(name: string): string {
  const ascii = name.replace(/[^\w.+ -]/g, "_");
  const encoded = Buffer.from(name).toString("hex").replace(/../g, "%$&");
  return `attachment; filename="${ascii}"${ascii === name ? "" : `; filename*=UTF-8''${encoded}`}`;
}

/** Not `Readable.toWeb`, which on Node 20 counts its buffer in chunks, not bytes, and so reads far ahead. */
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
  /** Changes whenever the content does. */
  version: string;
  open(): Promise<Readable>;
}
