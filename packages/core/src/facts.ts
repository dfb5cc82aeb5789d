/** The facts that `decide` works from: who is calling, which repository they mean, and their role in its course. */
import type { Deadlines, Extension } from "./deadlines.ts";
import type { Seal, SealEntry } from "./seal.ts";

export const ROLES = ["student", "assistant", "instructor"] as const;
export const MODES = ["individual", "group", "shared"] as const;
export const ACCESSES = ["read", "write"] as const;
export const TRANSPORTS = ["http", "ssh", "api", "web"] as const;

export type Role = (typeof ROLES)[number];
export type Mode = (typeof MODES)[number];
export type Access = (typeof ACCESSES)[number];
export type Transport = (typeof TRANSPORTS)[number];

/** Names a credential without revealing it, so that it can be recorded and checked again. */
export type Credential =
  | { kind: "admin" }
  /** An account can have several passwords, so `seal` says which courses the one that was typed reaches. */
  | { kind: "password"; userId: number; seal?: Seal }
  | { kind: "token"; id: number }
  | { kind: "key"; fingerprint: string }
  | { kind: "session"; id: number };

/** The limits of a token. A scope only takes away from what its user may do. */
export interface Scope {
  access: Access;
  courseId: number | null;
  taskId: number | null;
  repoId: string | null;
  /** Reaches repositories, but manages neither the account nor a course. */
  reposOnly: boolean;
}

export const FULL_SCOPE: Scope = { access: "write", courseId: null, taskId: null, repoId: null, reposOnly: false };

export interface SealedCourse extends SealEntry {
  /** Null once the course is deleted. */
  name: string | null;
  /** Whether the instructor whose link the credential came from is still an enabled instructor of the course. */
  issuerTeaches: boolean;
}

export interface UserPrincipal {
  kind: "user";
  id: number;
  login: string;
  disabled: boolean;
  credential: Credential;
  scope: Scope;
  /** The only courses that the credential reaches, if it came from an instructor's sign-in link. See seal.ts. */
  seal: SealedCourse[] | null;
  /** When the token expires, if the credential is a token or a session that was opened with one. */
  expiresAt: Date | null;
  /** Set if the user is a delegate. Read it with `prefixesOf`, which also heeds the seal. */
  prefixes?: string[];
}

/** Who is calling, once their credential has been verified. */
export type Principal = { kind: "anonymous" } | { kind: "admin" } | UserPrincipal;

export const ANONYMOUS: Principal = { kind: "anonymous" };
export const ADMIN: Principal = { kind: "admin" };

export interface Course {
  id: number;
  name: string;
  timezone: string;
  mode: Mode;
  studentsWrite: boolean;
}

/** Set on a task or a repository. Null means unset; a repository's value overrides its task's. */
export interface PushPolicy {
  personalBranches: boolean | null;
  /** Patterns as in `.gitignore`, one a line. */
  protectedPaths: string | null;
  maxFileBytes: number | null;
  maxPushBytes: number | null;
  maxRepoBytes: number | null;
}

/** A published version of a task's starter code. */
export interface Starter {
  version: number;
  commit: string;
}

export interface Task extends Deadlines {
  id: number;
  name: string;
  mode: Mode;
  studentsWrite: boolean;
  opensAt: Date | null;
  policy: PushPolicy;
  starter: Starter | null;
  /**
   * Whether the teams were fixed at the deadline, so that changes to the groups no longer affect them. See teams.ts.
   */
  teamsFixed: boolean;
}

/** The student or group that a repository belongs to. */
export interface Owner {
  kind: "user" | "group";
  id: number;
  name: string;
}

/**
 * Which of a course's or a task's repositories is meant: the staff's source, the one that all share, or an owner's. A
 * slot has a name before it has a repository, which is made on first use.
 */
export type Slot = { kind: "source" } | { kind: "shared" } | Owner;

/**
 * Why a path in a course reaches no repository. For `course/task.git`, the caller may be in no group or in several.
 * `nobody` is a caller outside the course, or an owner who does not exist.
 */
export type NoSlot = { kind: "no-group" } | { kind: "several-groups"; names: string[] } | { kind: "nobody" };

/** A course, perhaps one of its tasks, and the caller's role there. `role` is null for someone who is not a member. */
export interface Standing {
  course: Course;
  task: Task | null;
  role: Role | null;
  /** False for an assistant who is limited to other tasks. */
  assigned: boolean;
}

export type TaskStanding = Standing & { task: Task };

/** Where a repository lies in a course, together with the caller's standing there. */
export interface PlaceInCourse extends Standing {
  slot: Slot | NoSlot;
  /** The caller is the slot's user, or in its group. */
  owns: boolean;
}

export interface Repo {
  id: string;
  path: string | null;
  public: boolean;
  /** Lets a push to a repository without file locks skip the query for them. */
  hasFileLocks: boolean;
  policy: PushPolicy;
}

export interface Facts {
  principal: Principal;
  /** The repository as the caller named it or, if they used an alias, the path that this led to. */
  name: string;
  /** The path that the caller typed, if it is an alias. */
  movedFrom?: string;
  /** Null for a plain repository, and for a name that leads nowhere. */
  place: PlaceInCourse | null;
  /** Null until a course's repository is first used, and for a name that leads nowhere. */
  repo: Repo | null;
  /** What a row of the table `acl` gives the caller on this repository. */
  acl: Access | null;
  /** The extensions that apply to the repository's owner or, in a shared repository, to the caller. */
  extensions: Extension[];
}

export function isSlot(slot: Slot | NoSlot): slot is Slot {
  return slot.kind === "source" || slot.kind === "shared" || slot.kind === "user" || slot.kind === "group";
}

export function isStaff(principal: Principal, role: Role | null | undefined): boolean {
  return principal.kind === "admin" || role === "instructor" || role === "assistant";
}

export const sealOf = (principal: Principal): Seal | null => (principal.kind === "user" ? principal.seal : null);

export function actorName(principal: Principal): string {
  return principal.kind === "user" ? principal.login : `(${principal.kind})`;
}

/**
 * Added to a sealed credential's name in the push record and the audit log, because an instructor may have used it in
 * place of its user.
 */
export const SEALED_MARK = " sealed";

export function credentialName(principal: Principal): string | null {
  if (principal.kind !== "user") return principal.kind === "admin" ? "admin" : null;
  const { credential } = principal;
  const mark = principal.seal ? SEALED_MARK : "";
  if ("id" in credential) return `${credential.kind}:${credential.id}${mark}`;
  return (credential.kind === "key" ? `key:${credential.fingerprint}` : credential.kind) + mark;
}
