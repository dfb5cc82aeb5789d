/** What the gate measures of a push, for the rules in push-content.ts. */

/** A part is measured only if the repository has a limit that needs it. Sizes include the objects of Git LFS files. */
export interface PushContent {
  pushBytes?: number;
  repoBytes?: number;
  largeFiles?: LargeFiles;
  /** Measured only if the push is over a size limit, for the commands that mend it. */
  newCommits?: NewCommits;
  /** Measured only if the push is over the limit of a push or of the repository. */
  additions?: Additions;
  protectedChanges?: ProtectedChanges;
  /** Measured for every push. */
  lackingObjects?: LackingObjects;
}

/** New Git LFS pointers whose objects the repository lacks. */
export interface LackingObjects {
  files: LargeFiles;
  /** What the ref was to point at. */
  commit: string;
  newCommits: NewCommits;
  /** The repository's clone URL, on the pusher's transport. */
  url: string;
}

export interface LargeFiles {
  /** `earlier` is true if only an earlier commit of the push has the file, and the last one does not. */
  largest: { path: string; bytes: number; earlier: boolean };
  count: number;
  /** The paths of the large files that the last commit still has. */
  inLastCommit: string[];
}

/** What would be left of a push if its commits were joined into one. */
export interface Additions {
  /** The new versions of files in the last commit, largest first. Files with the same content are one entry. */
  files: { paths: string[]; bytes: number }[];
  /** The size of the new commits and folders, which is at least what the joined commit needs beside its files. */
  otherBytes: number;
}

export interface NewCommits {
  /** The commits on the server that they build on: none for a first push, and several after a merge. */
  parents: string[];
}

export interface ProtectedChanges {
  first: { path: string; how: "added" | "changed" | "deleted" };
  count: number;
  /**
   * What must be taken out of the commit: files, or folders with a final slash. `ignore` says to have git ignore the
   * path too, which is wrong if a protected folder belongs there.
   */
  remove: { path: string; ignore: boolean }[];
  /** The files or folders to restore, by the commit to restore them from. */
  restore: Map<string, string[]>;
  /** Whether the pusher's clone may lack one of those commits, and so must fetch first. */
  fetch: boolean;
}
