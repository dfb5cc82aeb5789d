/** What an import would change. A dry run and a real one both report this. */
import type { Role } from "../facts.ts";
import { fail } from "../refusal.ts";
import { RANK } from "./entry.ts";
import { findLeavers } from "./leavers.ts";
import { type Account, identify, type Person } from "./people.ts";
import type { Roster, Skip, Warning } from "./roster.ts";
import { nameGroups } from "./teams.ts";

export interface CourseState {
  courseId: number;
  accounts: Account[];
  /** The groups that the import fills, with their IDs. */
  groups: Map<string, number>;
  /** By user ID. */
  groupsOf: Map<number, string[]>;
}

export interface Intent {
  /** For rows that give none. */
  role: Role;
  remove: boolean;
  /** The importer may change any account. */
  managesAccounts: boolean;
}

/** What is new for one person. */
export interface Step {
  person: Person;
  role?: Role;
  group?: string;
  /** These two only fill a gap in an existing account. */
  name?: string;
  email?: string;
}

export interface Plan {
  steps: Step[];
  unchanged: number;
  newGroups: string[];
  leavers: Account[];
  skipped: Skip[];
  warnings: Warning[];
}

export function planImport(roster: Roster, state: CourseState, intent: Intent): Plan {
  const { people, skipped, warnings } = identify(roster, state.accounts);
  const roleAfter = ({ role, account }: Person): Role => {
    const wanted = role ?? intent.role;
    return account?.role && RANK[account.role] > RANK[wanted] ? account.role : wanted;
  };
  const students = people.filter((person) => roleAfter(person) === "student");
  if (intent.remove && students.length === 0) {
    fail("invalid", "The file lists no student, so it cannot tell who has left.", "Import it without remove.");
  }
  if (intent.remove && roster.partial) {
    fail("invalid", "The workbook has more than one roster, so it cannot tell who has left.", "Put all on one sheet.");
  }
  const teams = nameGroups(students);
  const leaving = intent.remove ? findLeavers(people, skipped, state.accounts) : { leavers: [], warnings: [] };

  const steps: Step[] = [];
  for (const person of people) {
    const { line, login, account } = person;
    const [role, group] = [roleAfter(person), teams.groups.get(login)];
    if (person.role && person.role !== role) {
      warnings.push({ line, message: `${login} stays ${role}: an import never lowers a role.` });
    }
    const changes = {
      ...(role !== account?.role && { role }),
      ...(group && group !== state.groupsOf.get(account?.id ?? 0)?.join() && { group }),
      ...gapsToFill(person, state, intent),
    };
    if (Object.keys(changes).length > 0) steps.push({ person, ...changes });
  }
  const byLine = (a: { line: number | null }, b: { line: number | null }) => (a.line ?? 0) - (b.line ?? 0);
  return {
    steps,
    unchanged: people.length - steps.length,
    newGroups: [...new Set(teams.groups.values())].filter((name) => !state.groups.has(name)),
    leavers: leaving.leavers,
    skipped: skipped.sort(byLine),
    warnings: [...warnings, ...teams.warnings, ...leaving.warnings].sort(byLine),
  };
}

function gapsToFill({ name, email, account }: Person, { courseId }: CourseState, { managesAccounts }: Intent) {
  if (!account) return {};
  return {
    ...(name && !account.name && (managesAccounts || account.importedForCourseId === courseId) && { name }),
    // An address is a name to sign in with, so it is not an instructor's to give.
    ...(email && !account.email && managesAccounts && { email }),
  };
}
