/** What `decide` is asked about one ref of a push: the change, and the ref rules that may apply to it. */
import type { Role } from "../facts.ts";
import type { LockedChanges } from "../file-locks.ts";
import type { RefChange } from "../refs.ts";
import type { PushContent } from "./push-facts.ts";
import type { RefOfOldLogin } from "./ref-logins.ts";

export interface RefRule {
  id: number;
  effect: "allow" | "deny";
  changes: RefChange[];
  /** A glob over full ref names, in which `{login}` is the pusher. */
  pattern: string;
  /** A rule applies to a pusher who matches each of `userId`, `groupId` and `role` that is not null. */
  userId: number | null;
  groupId: number | null;
  role: Role | null;
}

export interface RefAction {
  ref: string;
  change: RefChange;
  defaultBranch: string;
  /** The repository's rules, then its task's, each in order. */
  rules: RefRule[];
  /** The groups that the pusher is in. */
  groupIds: number[];
  oldLogins?: RefOfOldLogin[];
  content: PushContent;
  lockedChanges?: LockedChanges;
}
