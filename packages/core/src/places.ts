/** Which repository a name reaches, what its full name is, and which deadlines and limits apply to it. */
import { type Deadlines, effectiveDeadlines } from "./deadlines.ts";
import {
  type Facts,
  isStaff,
  type NoSlot,
  type Owner,
  type Principal,
  type PushPolicy,
  type Slot,
  type Standing,
  type Starter,
  type Task,
} from "./facts.ts";
import { NO_TASK, SOURCE } from "./names.ts";

/**
 * The caller's own repository, to which `course.git` or `course/task.git` leads. `groups` are the caller's, among those
 * that the task uses.
 */
export function ownSlot(principal: Principal, { course, task, role }: Standing, groups: Owner[]): Slot | NoSlot {
  const { mode } = task ?? course;
  if (mode === "shared") return { kind: "shared" };
  if (isStaff(principal, role)) return { kind: "source" };
  if (principal.kind !== "user" || role === null) return { kind: "nobody" };
  if (mode === "individual") return { kind: "user", id: principal.id, name: principal.login };
  if (groups.length > 1) return { kind: "several-groups", names: groups.map((group) => group.name) };
  return groups[0] ?? { kind: "no-group" };
}

/** The path that reaches a slot for everyone who may see it. */
export function slotPath(course: string, task: string | null, slot: Slot): string {
  if (slot.kind === "shared") return task === null ? course : `${course}/${task}`;
  return `${course}/${task ?? NO_TASK}/${slot.kind === "source" ? SOURCE : slot.name}`;
}

/** The name of the repository reached, as opposed to the name asked for. */
export function fullName({ place, repo, name }: Facts): string {
  if (!place) return repo?.path ?? name;
  const { course, task, slot } = place;
  if (slot.kind === "no-group" || slot.kind === "several-groups" || slot.kind === "nobody") return name;
  return slotPath(course.name, task?.name ?? null, slot);
}

export function standingName({ course, task }: Pick<Standing, "course" | "task">): string {
  return task ? `${course.name}/${task.name}` : course.name;
}

/** False for a task that students only read. */
export function acceptsSubmissions({ mode, studentsWrite }: Pick<Task, "mode" | "studentsWrite">): boolean {
  return mode !== "shared" || studentsWrite;
}

export function zoneOf({ place }: Facts): string {
  return place?.course.timezone ?? "UTC";
}

export function deadlinesOf({ place, extensions }: Facts): Deadlines {
  if (!place?.task || place.slot.kind === "source") return { dueAt: null, closesAt: null };
  return effectiveDeadlines(place.task, extensions, place.course.timezone);
}

/** The published starter code that this repository follows. */
export function starterOf({ place }: Facts): Starter | null {
  return place && place.slot.kind !== "source" ? (place.task?.starter ?? null) : null;
}

/**
 * The limits on pushes. A repository's own setting overrides its task's, and a task's source gets none from the task.
 */
export function policyOf({ place, repo }: Facts): PushPolicy {
  const task = place?.slot.kind === "source" ? undefined : place?.task?.policy;
  const own = repo?.policy;
  return {
    personalBranches: own?.personalBranches ?? task?.personalBranches ?? null,
    protectedPaths: own?.protectedPaths ?? task?.protectedPaths ?? null,
    maxFileBytes: own?.maxFileBytes ?? task?.maxFileBytes ?? null,
    maxPushBytes: own?.maxPushBytes ?? task?.maxPushBytes ?? null,
    maxRepoBytes: own?.maxRepoBytes ?? task?.maxRepoBytes ?? null,
  };
}
