/**
 * A team is a group as one task knows it. Until the task is due, its teams follow the groups. Then they are fixed,
 * so that groups can be reshuffled for the next task without changing who is credited with this one.
 */

export interface TeamMember {
  id: number;
  login: string;
}

export interface Team {
  /** The ID of its group, which may have been deleted since. */
  id: number;
  name: string;
  /** Sorted by login. */
  members: TeamMember[];
  /** Why staff changed its members after they were fixed. */
  correction: string | null;
}

export interface TaskTeams {
  teams: Team[];
  fixed: boolean;
}

export interface TeamFacts {
  /** The teams as the tables `teams` and `team_members` have them. */
  recorded: TaskTeams;
  /** The groups that the task uses, as they are now. */
  groups: Team[];
  /** Today's names of the recorded teams' groups, and logins of their members, by ID. Deleted ones are missing. */
  groupNames: Map<number, string>;
  logins: Map<number, string>;
  isDue: boolean;
  /** IDs of the groups that have a repository in the task, and of those whose repository has been pushed to. */
  withRepository: Set<number>;
  withWork: Set<number>;
  /** Whether the task is closed for a team, given its extensions. */
  isClosedFor(team: Team): boolean;
}

/** The teams that the task should have now, and whether they are fixed. */
export function currentTeams(facts: TeamFacts): TaskTeams {
  const { recorded, isDue, withRepository } = facts;
  // Teams are not fixed before any has a repository. Otherwise a task that was made with a past deadline would be stuck
  // with the groups of that moment.
  const inUse = withRepository.size > 0;
  // If the deadline is moved into the future, the teams follow the groups again, unless that would credit pushed work
  // to other people.
  const fixed = inUse && (isDue || (recorded.fixed && groupsWouldChangeCredit(facts)));
  const teams = fixed && recorded.teams.length > 0 ? fixedTeams(facts) : facts.groups;
  return { teams: withUniqueNames([...teams, ...orphanedTeams(facts, teams)]), fixed };
}

function groupsWouldChangeCredit({ recorded, groups, withWork }: TeamFacts): boolean {
  const memberIds = (team?: Team): string => String(team?.members.map(({ id }) => id).sort() ?? []);
  const groupOf = new Map(groups.map((group) => [group.id, group]));
  return recorded.teams.some((team) => withWork.has(team.id) && memberIds(team) !== memberIds(groupOf.get(team.id)));
}

/**
 * Fixed teams keep their members, and only take on new names and logins. The exception is a student who was in no team:
 * they may still join one that has pushed nothing, has not been corrected by staff, and is not closed.
 */
function fixedTeams({ recorded, groups, groupNames, logins, withWork, isClosedFor }: TeamFacts): Team[] {
  const isRenamed = (team: Team): number => Number((groupNames.get(team.id) ?? team.name) !== team.name);
  const teams = new Map<number, Team>();
  // Renamed teams come last, so that they cannot take the name of a team whose group was deleted.
  for (const team of recorded.teams.toSorted((a, b) => isRenamed(a) - isRenamed(b))) {
    const members = team.members.map(({ id, login }) => ({ id, login: logins.get(id) ?? login }));
    teams.set(team.id, { ...team, name: groupNames.get(team.id) ?? team.name, members: byLogin(members) });
  }

  const placed = new Set(recorded.teams.flatMap(({ members }) => members.map(({ id }) => id)));
  for (const group of groups) {
    const newcomers = group.members.filter(({ id }) => !placed.has(id));
    const team = teams.get(group.id) ?? { ...group, members: [] };
    if (newcomers.length === 0 || withWork.has(team.id) || team.correction !== null) continue;
    const joined = { ...team, members: byLogin([...team.members, ...newcomers]) };
    if (!isClosedFor(joined)) teams.set(team.id, joined);
  }
  return [...teams.values()];
}

/** A repository whose group is gone keeps a team without members, so that its work stays on the list. */
function orphanedTeams({ recorded, groupNames, withRepository }: TeamFacts, teams: Team[]): Team[] {
  const known = new Set(teams.map(({ id }) => id));
  const recordedNames = new Map(recorded.teams.map(({ id, name }) => [id, name]));
  return [...withRepository]
    .filter((id) => !known.has(id))
    .map((id) => {
      const name = recordedNames.get(id) ?? groupNames.get(id) ?? `deleted-group-${id}`;
      return { id, name, members: [], correction: null };
    });
}

export function byLogin(members: TeamMember[]): TeamMember[] {
  return members.toSorted((a, b) => (a.login < b.login ? -1 : 1));
}

/** A name is part of a path, so of several owners with one name, all but the first get their ID added to it. */
export function withUniqueNames<Named extends { id: number; name: string }>(owners: Named[]): Named[] {
  const wanted = new Set(owners.map(({ name }) => name));
  const given = new Set<string>();
  return owners.map((owner) => {
    let { name } = owner;
    for (let attempt = 1; given.has(name) || (name !== owner.name && wanted.has(name)); attempt++) {
      name = `${owner.name.slice(0, 40)}-${owner.id}${attempt > 1 ? `-${attempt}` : ""}`;
    }
    given.add(name);
    return { ...owner, name };
  });
}
