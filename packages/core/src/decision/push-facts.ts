/** What the gate measures of a push, for the rules about its content. */

/** Each part is measured only where a limit asks for it. */
export interface PushContent {
  pushBytes?: number;
  repoBytes?: number;
  largeFiles?: LargeFiles;
  /** Measured if anything is too large. */
  newCommits?: NewCommits;
  protectedChanges?: ProtectedChanges;
}

export interface LargeFiles {
  /** `earlier` if the last commit no longer has it. */
  largest: { path: string; bytes: number; earlier: boolean };
  count: number;
  inLastCommit: string[];
}

export interface NewCommits {
  /** The commits on the server that they build on: none for a first push, and several after a merge. */
  parents: string[];
}

export interface ProtectedChanges {
  first: { path: string; how: "added" | "changed" | "deleted" };
  count: number;
  /** Files, or folders with a final slash, that must leave the commit. `ignore` unless something else belongs in their place. */
  remove: { path: string; ignore: boolean }[];
  /** Files or folders, under the commit that has them as they must be. */
  restore: Map<string, string[]>;
  /** Whether the pusher may lack one of those commits. */
  fetch: boolean;
}
