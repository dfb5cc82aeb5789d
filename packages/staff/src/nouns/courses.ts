import type { Schemas } from "@coursegit/client/routes";
import { MODES, ROLES } from "@coursegit/core/facts";
import { type Command, command, listCommand, showAddSet } from "../command.ts";
import { choice, clearable, field, local } from "../field.ts";
import type { Column } from "../tables.ts";

const MEMBER: Column<Schemas["Member"]>[] = ["login", "name", "email", "role", "tasks"];
const GROUPS = "/courses/{course}/groups";
const TASK_GROUPS = "/courses/{course}/tasks/{task}/groups";
const TEAMS = "/courses/{course}/tasks/{task}/teams";
const TEAM: Column<Schemas["Team"]>[] = ["name", "members", "fixed", "correction"];
const group = field("text", "The group's name");
const column = (holds: string) => field("text", `The column of ${holds}: its heading, its number, or none`);

export const courseCommands: Command[] = [
  listCommand({
    usage: "courses list",
    describe: "List your courses",
    route: "GET /courses",
    shows: ["name", "title", "timezone", "role"],
  }),
  ...showAddSet("courses", "<course>", "a course", {
    route: "PUT /courses/{course}",
    fields: {
      title: clearable("text", "The title"),
      timezone: field("text", "The zone of its times, like Europe/Berlin"),
      mode: choice(MODES, "Of the course-wide repository"),
      studentsWrite: field("flag", "Let students push to the shared course-wide repository"),
    },
    shows: ["name", "title", "timezone", "mode", "studentsWrite", "role", "createdAt"],
  }),
  command({
    usage: "roster import <course> [file]",
    describe: "Make users, members and groups from a CSV, TSV or xlsx file",
    fields: {
      file: local(field("text", "As your learning platform exports it. Stdin where left out")),
      dryRun: field("flag", "Report, and change nothing"),
      remove: field("flag", "Take out the students whom the file does not list"),
      role: choice(ROLES, "For rows that give none. By default student"),
      task: field("text", "Make the groups this task's own"),
      encoding: field("text", "Like windows-1250"),
      headerLine: field("number", "The header's line, or 0 if there is none"),
      loginColumn: column("logins"),
      emailColumn: column("addresses"),
      nameColumn: column("full names"),
      firstNameColumn: column("first names"),
      lastNameColumn: column("last names"),
      groupColumn: column("groups"),
      roleColumn: column("roles"),
      numberColumn: column("student numbers"),
      statusColumn: column("statuses, such as Dropped"),
    },
    route: "POST /courses/{course}/roster",
    asks: "Take these students out of {course}? Their work stays.",
    run: async (cli) => (await import("../roster.ts")).importRoster(cli),
  }),
  listCommand({
    usage: "members list <course>",
    describe: "List a course's members",
    fields: { role: choice(ROLES, "Only those in this role") },
    route: "GET /courses/{course}/members",
    shows: MEMBER,
  }),
  ...showAddSet("members", "<course> <login>", "a member", {
    route: "PUT /courses/{course}/members/{login}",
    fields: {
      role: choice(ROLES, "student at first"),
      tasks: clearable("names", "The tasks that an assistant is limited to"),
    },
    shows: MEMBER,
  }),
  command({
    usage: "members remove <course> <login>",
    describe: "Remove a member, but not their work",
    route: "DELETE /courses/{course}/members/{login}",
    asks: "Take {login} out of {course}? Their work stays.",
  }),
  listCommand({
    usage: "groups list <place>",
    describe: "List the groups",
    route: [`GET ${GROUPS}`, `GET ${TASK_GROUPS}`],
    shows: ["name", "members"],
  }),
  command({
    usage: "groups set <place> <group> <members..>",
    describe: "Make a group, or replace its members",
    fields: { group, members: field("names", "All its logins. Each leaves any other group here") },
    route: [`PUT ${GROUPS}/{group}`, `PUT ${TASK_GROUPS}/{group}`],
    shows: ["name", "members", "teamsFixedIn"],
  }),
  command({
    usage: "groups delete <place> <group>",
    describe: "Delete a group, but not its work",
    fields: { group },
    route: [`DELETE ${GROUPS}/{group}`, `DELETE ${TASK_GROUPS}/{group}`],
    asks: "Delete the group {group} of {course}[/{task}]? Its members lose access to its tasks that are not due yet.",
  }),
  listCommand({
    usage: "teams list <course/task>",
    describe: "List who is credited in a task",
    route: `GET ${TEAMS}`,
    shows: TEAM,
  }),
  command({
    usage: "teams set <course/task> <team> <members..>",
    describe: "Correct a team after its task is due",
    fields: {
      team: field("text", "The team's name"),
      members: field("names", "All its logins. Each leaves any other team of this task"),
      reason: field("text", "Why. It is shown with the submission"),
    },
    route: `PUT ${TEAMS}/{team}`,
    shows: TEAM,
  }),
];
