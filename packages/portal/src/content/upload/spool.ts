import { open } from "node:fs/promises";
import { throwRefusal } from "@coursegit/core/refusal";
import type { Settings } from "@coursegit/core/settings";
import { formatBytes } from "@coursegit/core/text";
import { arriving } from "../../frame/uploads.ts";

export interface UploadBody {
  /** The request's Content-Length, or NaN if it has none. */
  declaredBytes: number;
  read(): AsyncIterable<Uint8Array> | Uint8Array[];
}

/** Writes the body to a file, because a zip is read from its end. */
export async function spool({ maxUploadBytes }: Settings, body: UploadBody, path: string): Promise<void> {
  // The zip may be larger than its files may be, because it can hold things that are left out, such as a clone's .git.
  const limit = 2 * maxUploadBytes + 1_000_000;
  const tooLarge = (): never =>
    throwRefusal(
      "too-large",
      `The zip is over ${formatBytes(limit)}.`,
      `Its files may take ${formatBytes(maxUploadBytes)}.`,
    );
  if (body.declaredBytes > limit) tooLarge();
  const file = await open(path, "wx");
  try {
    let size = 0;
    for await (const chunk of arriving(body.read())) {
      size += chunk.length;
      if (size > limit) tooLarge();
      await file.appendFile(chunk);
    }
  } finally {
    await file.close();
  }
}
