/** What an import would change. A dry run and a real one both report this. */
import type { Role } from "@coursegit/core/facts";
import { quoted } from "@coursegit/core/fields";
import { throwRefusal } from "@coursegit/core/refusal";
import { isRounded } from "../reading/cells.ts";
import { ROLE_RANK } from "../reading/entry.ts";
import type { Roster, SkippedRow, Warning } from "../reading/roster.ts";
import { findLeavers } from "./leavers.ts";
import { identify } from "./people.ts";
import type { ExistingUser, Person } from "./person.ts";
import { findRenames, type GroupRename, type Placement } from "./regrouping.ts";
import { nameGroups } from "./teams.ts";

export interface CourseState {
  courseId: number;
  accounts: ExistingUser[];
  /** The groups that the import fills, with their IDs. */
  groups: Map<string, number>;
  /** By user ID. */
  groupsOf: Map<number, string[]>;
}

export interface ImportOptions {
  /** The role for rows that give none. */
  role: Role;
  remove: boolean;
  /** The importer may change any account. */
  managesAccounts: boolean;
  /** For an importer who is not the admin: by login, the addresses that the list of members shows them. */
  shownMembers?: Map<string, { email: string | null }>;
}

/** What is new for one person. */
export interface PersonChange {
  person: Person;
  role?: Role;
  group?: string;
  studentNumber?: string;
  /** `name` and `email` are set only where an existing account has none. */
  name?: string;
  email?: string;
}

export interface Plan {
  personChanges: PersonChange[];
  unchanged: number;
  newGroups: string[];
  renamedGroups: GroupRename[];
  placement: Placement;
  leavers: ExistingUser[];
  skipped: SkippedRow[];
  warnings: Warning[];
}

export function planImport(roster: Roster, state: CourseState, options: ImportOptions): Plan {
  const knowsAddressOf = ({ login, email }: ExistingUser): boolean =>
    options.managesAccounts || options.shownMembers?.get(login)?.email?.toLowerCase() === email;
  const { people, skipped, warnings } = identify(roster, state.accounts, knowsAddressOf);
  if (people.length === 0) refuseEmpty(skipped);
  const roleAfter = ({ role, account }: Person): Role => {
    const wanted = role ?? options.role;
    return account?.role && ROLE_RANK[account.role] > ROLE_RANK[wanted] ? account.role : wanted;
  };
  const students = people.filter((person) => roleAfter(person) === "student");
  if (options.remove && students.length === 0) {
    throwRefusal("invalid", "The file lists no student, so it cannot tell who has left.", "Import it without remove.");
  }
  if (options.remove && roster.partial) {
    throwRefusal(
      "invalid",
      "The workbook has more than one roster, so it cannot tell who has left.",
      "Put all on one sheet.",
    );
  }
  const teams = nameGroups(students, state.groupsOf);
  const leaving = options.remove ? findLeavers(people, skipped, state.accounts) : { leavers: [], warnings: [] };
  const placement = { students, groupOf: teams.groups, leavers: leaving.leavers };
  const renamedGroups = findRenames(placement, state);
  const newNames = new Map(renamedGroups.map(({ from, to }) => [from, to]));
  const afterRenaming = (name: string): string => newNames.get(name) ?? name;
  const existingGroups = new Set([...state.groups.keys()].map(afterRenaming));

  const personChanges: PersonChange[] = [];
  for (const person of people) {
    const { line, login, account } = person;
    const [role, group] = [roleAfter(person), teams.groups.get(login)];
    if (person.role && person.role !== role) {
      warnings.push({ line, message: `${login} stays ${role}: an import never lowers a role.` });
    }
    const changes = {
      ...(role !== account?.role && { role }),
      ...(group &&
        group !==
          state.groupsOf
            .get(account?.id ?? 0)
            ?.map(afterRenaming)
            .join() && { group }),
      ...newNumber(person, warnings),
      ...gapsToFill(person, state, options),
    };
    if (Object.keys(changes).length > 0) personChanges.push({ person, ...changes });
  }
  const byLine = (a: { line: number | null }, b: { line: number | null }) => (a.line ?? 0) - (b.line ?? 0);
  return {
    personChanges,
    unchanged: people.length - personChanges.length,
    newGroups: [...new Set(teams.groups.values())].filter((name) => !existingGroups.has(name)),
    renamedGroups,
    placement,
    leavers: leaving.leavers,
    skipped: skipped.sort(byLine),
    warnings: [...warnings, ...teams.warnings, ...leaving.warnings].sort(byLine),
  };
}

function refuseEmpty(skipped: SkippedRow[]): never {
  // Quote a faulty row or else the last one, which is the least likely to be only a title.
  const example = skipped.find(({ faulty }) => faulty) ?? skipped.at(-1);
  const why = `Every row was skipped, so there is nobody to import. Line ${example?.line}: ${example?.reason}`;
  throwRefusal("invalid", why, "If the wrong column was read, name the right one with loginColumn or emailColumn.");
}

/**
 * The student number to store, if it is new. An empty cell does not erase the stored one, and a number that has lost
 * its leading zeros does not replace it.
 */
function newNumber({ line, login, number, account }: Person, warnings: Warning[]): { studentNumber?: string } {
  const stored = account?.studentNumber;
  if (!number || number === stored || number === stored?.replace(/^0+/, "")) return {};
  if (!isRounded(number) && /^\P{C}{1,64}$/u.test(number)) return { studentNumber: number };
  const why = isRounded(number) ? "was rounded by a spreadsheet" : "is not plain text of up to 64 characters";
  warnings.push({ line, message: `The student number ${quoted(number)} of ${login} ${why}, and was not stored.` });
  return {};
}

function gapsToFill({ name, email, account }: Person, { courseId }: CourseState, { managesAccounts }: ImportOptions) {
  if (!account) return {};
  return {
    ...(name && !account.name && (managesAccounts || account.importedForCourseId === courseId) && { name }),
    // One can sign in with an address, so only the admin may add one to an existing account.
    ...(email && !account.email && managesAccounts && { email }),
  };
}
