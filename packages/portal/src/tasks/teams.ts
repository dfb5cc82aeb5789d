/**
 * A team is who gets the credit in a group task. Teams follow the groups until the task is due, and are then fixed.
 * After that, only `correctTeam` changes them.
 */
import { actorName, type TaskStanding } from "@coursegit/core/facts";
import { checkName } from "@coursegit/core/fields";
import { type Page, type PageRequest, pageByName } from "@coursegit/core/paging";
import { standingName } from "@coursegit/core/places";
import { throwRefusal } from "@coursegit/core/refusal";
import { byLogin, type Team } from "@coursegit/core/teams";
import { changeTeams, recordTeams } from "@coursegit/gate/access/team-record.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import type { Services } from "@coursegit/gate/services";
import { changeCourse, checkReason } from "../courses/course-change.ts";
import { requireMembers } from "../courses/groups.ts";
import { authorizeTask, type CoursePermission, type TaskName } from "../frame/authorize.ts";
import type { ShownTeam, TeamCorrection } from "./teams.shapes.ts";

/** The length of the column that stores a correction. */
const MAX_CORRECTION = 1100;

function show({ name, members, correction }: Omit<Team, "id">, fixed: boolean): ShownTeam {
  return { name, members: members.map(({ login }) => login), fixed, correction };
}

async function authorizeGroupTask(
  services: Services,
  caller: Caller,
  name: TaskName,
  need: CoursePermission,
): Promise<TaskStanding> {
  const standing = await authorizeTask(services, caller, name, need);
  if (standing.task.mode === "group") return standing;
  return throwRefusal(
    "conflict",
    `${standingName(standing)} is not group work, so it has no teams.`,
    "Name a group task.",
  );
}

export async function listTeams(
  services: Services,
  caller: Caller,
  name: TaskName,
  page: PageRequest,
): Promise<Page<ShownTeam>> {
  const { task } = await authorizeGroupTask(services, caller, name, "review");
  const { teams, fixed } = await recordTeams(services.db, task.id);
  const shown = teams.map((team) => show(team, fixed));
  return pageByName(shown, page, (team) => team.name);
}

/** `members` is the whole list. Whoever is on it leaves their other team of this task. No group changes. */
export async function correctTeam(
  services: Services,
  caller: Caller,
  typed: TaskName & { team: string },
  changes: TeamCorrection,
): Promise<ShownTeam> {
  const standing = await authorizeGroupTask(services, caller, typed, "change");
  const name = checkName("group", typed.team);
  const correction = `${actorName(caller.principal)}: ${checkReason(changes.reason)}`;
  const task = standingName(standing);

  return changeCourse(services, caller, standing, { action: "correct team", name, changes }, async (tx) => {
    const before = (await recordTeams(tx, standing.task.id)).teams.find((team) => team.name === name);
    // A member may stay though they have left the course since.
    const logins = changes.members.map((login) => checkName("login", login));
    const staying = before?.members.filter(({ login }) => logins.includes(login)) ?? [];
    const newLogins = logins.filter((login) => !staying.some((member) => member.login === login));
    const members = byLogin([...staying, ...(await requireMembers(tx, standing, newLogins))]);

    await changeTeams(tx, standing.task.id, ({ teams, fixed }, groups) => {
      if (!fixed)
        throwRefusal("conflict", `The teams of ${task} still follow the groups.`, `Change the group ${name} instead.`);
      const isTeam = (group: Team): boolean => teams.some(({ id }) => id === group.id);
      const team = before ?? groups.find((group) => group.name === name && !isTeam(group));
      if (!team)
        throwRefusal("not-found", `${task} has no team ${name}.`, "Check the list of its teams, or make such a group.");
      const others = teams.filter(({ id }) => id !== team.id).map((other) => without(other, members, correction));
      return { teams: [...others, { ...team, members, correction }], fixed };
    });
    return show({ name, members, correction }, true);
  });
}

function without(team: Team, leaving: Team["members"], correction: string): Team {
  const members = team.members.filter((member) => !leaving.some(({ id }) => id === member.id));
  const gone = team.members.filter((member) => !members.includes(member)).map(({ login }) => login);
  if (gone.length === 0) return team;
  return {
    ...team,
    members,
    correction: [...`${correction} (moved out: ${gone.join(", ")})`].slice(0, MAX_CORRECTION).join(""),
  };
}
