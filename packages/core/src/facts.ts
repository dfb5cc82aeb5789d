/** What the decision is made from. */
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

/** How far a credential reaches. It never adds to what its user may do. */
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
  issuerTeaches: boolean;
}

export interface UserPrincipal {
  kind: "user";
  id: number;
  login: string;
  disabled: boolean;
  credential: Credential;
  scope: Scope;
  /** The only courses that the credential reaches, if it goes back to an instructor. See seal.ts. */
  seal: SealedCourse[] | null;
  /** That of the token, also in a session that was opened with one. */
  expiresAt: Date | null;
}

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
  /** Its teams no longer follow the groups. See teams.ts. */
  teamsFixed: boolean;
}

export interface Owner {
  kind: "user" | "group";
  id: number;
  name: string;
}

/** Which of a course's or a task's repositories is meant. */
export type Slot = { kind: "source" } | { kind: "shared" } | Owner;

/** Why a short path leads nowhere for this caller. */
export type NoSlot = { kind: "no-group" } | { kind: "several-groups"; names: string[] } | { kind: "nobody" };

/** The caller's position in a course, or in one of its tasks. */
export interface Standing {
  course: Course;
  task: Task | null;
  role: Role | null;
  /** False for an assistant who is limited to other tasks. */
  assigned: boolean;
}

export type TaskStanding = Standing & { task: Task };

export interface PlaceInCourse extends Standing {
  slot: Slot | NoSlot;
  /** The caller is the slot's user, or in its group. */
  owns: boolean;
}

export interface Repo {
  id: string;
  path: string | null;
  public: boolean;
  policy: PushPolicy;
}

export interface Facts {
  principal: Principal;
  /** The repository as the caller named it. */
  name: string;
  /** Null for a plain repository, and for a name that leads nowhere. */
  place: PlaceInCourse | null;
  /** Null until a course's repository is first used, and for a name that leads nowhere. */
  repo: Repo | null;
  acl: Access | null;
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

/** Ends the recorded name of a sealed credential, which an instructor may have held in place of its user. */
export const SEALED_MARK = " sealed";

export function credentialName(principal: Principal): string | null {
  if (principal.kind !== "user") return principal.kind === "admin" ? "admin" : null;
  const { credential } = principal;
  const mark = principal.seal ? SEALED_MARK : "";
  if ("id" in credential) return `${credential.kind}:${credential.id}${mark}`;
  return (credential.kind === "key" ? `key:${credential.fingerprint}` : credential.kind) + mark;
}
