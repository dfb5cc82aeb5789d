/** What every step of one run of `collect` works with. */
import type { Server } from "../server.ts";
import type { Collection } from "./collection.ts";
import type { Git } from "./git.ts";

/** For one owner's ordinary files, and again for their large files. */
export const MAX_BYTES = 10e9;

export interface CollectRun {
  server: Server;
  git: Git;
  collection: Collection;
  signal: AbortSignal;
}
