/** Extensions give one student or group more time for a task. */
import { type Extension, effectiveDeadlines } from "@coursegit/core/deadlines";
import type { Owner, TaskStanding } from "@coursegit/core/facts";
import { checkName, checkOrder } from "@coursegit/core/fields";
import { type Page, type PageRequest, pageByName } from "@coursegit/core/paging";
import { standingName } from "@coursegit/core/places";
import { throwRefusal } from "@coursegit/core/refusal";
import { formatTime } from "@coursegit/core/time";
import type { Db } from "@coursegit/db/connection";
import { findGroup } from "@coursegit/gate/access/standings.queries";
import { findTeam } from "@coursegit/gate/access/team-access.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import type { Services } from "@coursegit/gate/services";
import { findMember } from "../accounts/member-profiles.queries.ts";
import { findUser } from "../accounts/users.queries.ts";
import { changeCourse } from "../courses/course-change.ts";
import { authorizeTask, type TaskName } from "../frame/authorize.ts";
import { findExtensions, type OwnedExtension, removeExtension, setExtension } from "./extensions.queries.ts";
import type { ShownExtension } from "./extensions.shapes.ts";
import { taskOwners } from "./owners.queries.ts";

interface ExtensionName extends TaskName {
  /** A student or, in a group task, a group. The group is meant where both have this name. */
  owner: string;
}

/** Makes the function that shows an extension of this task. */
async function showing(db: Db, { course, task }: TaskStanding): Promise<(extension: OwnedExtension) => ShownExtension> {
  // In a group the most generous of its own and its members' extensions holds.
  const groups = task.mode === "group" ? await taskOwners(db, course, task) : [];
  return ({ owner, ...extension }) => {
    const group = groups.find(({ id, members }) =>
      owner.kind === "group" ? id === owner.id : members.some((member) => member.id === owner.id),
    );
    const effective = effectiveDeadlines(task, group?.extensions ?? [extension], course.timezone);
    const shown = { ...extension, owner: owner.name, kind: owner.kind, timezone: course.timezone, effective };
    if (group || task.mode !== "group") return shown;
    const lacks = owner.kind === "user" ? "is in no team" : "is not a team";
    return { ...shown, warning: `${owner.name} ${lacks} of this task, so this moves no deadline yet.` };
  };
}

async function findOwner(db: Db, standing: TaskStanding, name: string): Promise<Owner | null> {
  // A group that was made after the deadline is no team yet. An extension lets it become one.
  const group =
    standing.task.mode === "group"
      ? ((await findTeam(db, standing, name)) ?? (await findGroup(db, standing, name)))
      : null;
  const user = group ? null : await findUser(db, name);
  return user ? { kind: "user", id: user.id, name } : group;
}

function noExtension(standing: TaskStanding, name: string): never {
  throwRefusal(
    "not-found",
    `${name} has no extension for ${standingName(standing)}.`,
    "Check the list of its extensions.",
  );
}

export async function getExtension(services: Services, caller: Caller, typed: ExtensionName): Promise<ShownExtension> {
  const standing = await authorizeTask(services, caller, typed, "review");
  const name = checkName("owner", typed.owner);
  const owner = await findOwner(services.db, standing, name);
  const [extension] = owner ? await findExtensions(services.db, standing.task.id, owner) : [];
  return (await showing(services.db, standing))(extension ?? noExtension(standing, name));
}

export async function listExtensions(
  services: Services,
  caller: Caller,
  name: TaskName,
  page: PageRequest,
): Promise<Page<ShownExtension>> {
  const standing = await authorizeTask(services, caller, name, "review");
  // Call this before reading the extensions, because it brings the teams' names up to date.
  const show = await showing(services.db, standing);
  const all = await findExtensions(services.db, standing.task.id);
  const { items, next } = pageByName(all, page, ({ owner }) => `${owner.name} ${owner.kind}`);
  return { items: items.map(show), next };
}

export async function putExtension(
  services: Services,
  caller: Caller,
  typed: ExtensionName,
  changes: Partial<Extension>,
): Promise<ShownExtension & { created: boolean }> {
  const standing = await authorizeTask(services, caller, typed, "change");
  const { course, task } = standing;
  const name = checkName("owner", typed.owner);
  const event = { action: "set extension", name, changes };
  const { created, ...saved } = await changeCourse(services, caller, standing, event, async (tx) => {
    const owner = await findOwner(tx, standing, name);
    if (!owner || (owner.kind === "user" && (await findMember(tx, course.id, name))?.role !== "student")) {
      const why = `${standingName(standing)} has no student ${task.mode === "group" ? "or group " : ""}${name}.`;
      throwRefusal("not-found", why, "Check the spelling against the members of the course.");
    }
    const [before] = await findExtensions(tx, task.id, owner);
    const extension = merge(before, changes);
    checkOrder({ opensAt: task.opensAt, ...effectiveDeadlines(task, [extension], course.timezone) });
    // An online judge's assignment has no times of its own: each repository's deadline is an extension. Replacing that
    // with one that has no closing time would leave the repository open for good.
    const closing = async (held: Extension) => (await showing(tx, standing))({ ...held, owner }).effective.closesAt;
    const guarded = !task.dueAt && !task.closesAt && changes.closesAt === undefined;
    const closed = guarded ? await closing(before ?? extension) : null;
    await setExtension(tx, task.id, owner, extension);
    if (closed && !(await closing(extension))) {
      const why = `${standingName(standing)} has no times of its own, so this would leave ${name} with no closing time.`;
      throwRefusal(
        "conflict",
        why,
        `Give both dueAt and closesAt. It now closes ${formatTime(closed, course.timezone)}.`,
      );
    }
    return { ...extension, owner, created: !before };
  });
  return { ...(await showing(services.db, standing))(saved), created };
}

/** An extension is either days or times, so setting one form clears the other. */
function merge(before: Extension | undefined, changes: Partial<Extension>): Extension {
  const givesTimes = Boolean(changes.dueAt || changes.closesAt);
  if (changes.days && givesTimes)
    throwRefusal("invalid", "An extension is either days or new times.", "Give only one form.");
  if (changes.days) return { dueAt: null, closesAt: null, days: changes.days };
  const { dueAt = before?.dueAt ?? null, closesAt = before?.closesAt ?? null, days = before?.days ?? null } = changes;
  if (!dueAt && !closesAt && !days) {
    throwRefusal("invalid", "This extension would extend nothing.", "Give days, dueAt or closesAt, or delete it.");
  }
  return { dueAt, closesAt, days: givesTimes ? null : days };
}

export async function deleteExtension(services: Services, caller: Caller, typed: ExtensionName): Promise<void> {
  const standing = await authorizeTask(services, caller, typed, "change");
  const name = checkName("owner", typed.owner);
  await changeCourse(services, caller, standing, { action: "delete extension", name }, async (tx) => {
    const owner = await findOwner(tx, standing, name);
    if (!owner || !(await removeExtension(tx, standing.task.id, owner))) noExtension(standing, name);
  });
}
