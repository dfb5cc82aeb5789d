import { MODES, ROLES } from "@coursegit/core/facts";
import { choice, clearable, field, showAddSet } from "../command.ts";
import type { Command } from "../job.ts";

const MEMBER = "login name email role tasks";
const GROUPS = "/courses/{course}[/tasks/{task}]/groups";
const TEAMS = "/courses/{course}/tasks/{task}/teams";
const TEAM = "name members fixed correction";
const group = field("text", "The group's name");
const column = (holds: string) => field("text", `The column of ${holds}: its heading, its number, or none`);

export const courseCommands: Command[] = [
  { usage: "courses list", describe: "List your courses", route: "LIST /courses", shows: "name title timezone role" },
  ...showAddSet("courses", "<course>", "a course", {
    route: "/courses/{course}",
    fields: {
      title: clearable("text", "The title"),
      timezone: field("text", "The zone of its times, like Europe/Berlin"),
      mode: choice(MODES, "Of the course-wide repository"),
      "students-write": field("flag", "Let students push to the shared course-wide repository"),
    },
    shows: "name title timezone mode studentsWrite role createdAt",
  }),
  {
    usage: "roster import <course> [file]",
    describe: "Make users, members and groups from a CSV, TSV or xlsx file",
    fields: {
      file: field("text", "As your learning platform exports it. Stdin where left out"),
      "dry-run": field("flag", "Report, and change nothing"),
      remove: field("flag", "Take out the students whom the file does not list"),
      role: choice(ROLES, "For rows that give none. By default student"),
      task: field("text", "Make the groups this task's own"),
      encoding: field("text", "Like windows-1250"),
      "header-line": field("number", "The header's line, or 0 if there is none"),
      "login-column": column("logins"),
      "email-column": column("addresses"),
      "name-column": column("full names"),
      "first-name-column": column("first names"),
      "last-name-column": column("last names"),
      "group-column": column("groups"),
      "role-column": column("roles"),
      "number-column": column("student numbers"),
      "status-column": column("statuses, such as Dropped"),
    },
    asks: "Take these students out of {course}? Their work stays.",
    run: async (job) => (await import("../roster.ts")).importRoster(job),
  },
  {
    usage: "members list <course>",
    describe: "List a course's members",
    fields: { role: choice(ROLES, "Only those in this role") },
    route: "LIST /courses/{course}/members",
    shows: MEMBER,
  },
  ...showAddSet("members", "<course> <login>", "a member", {
    route: "/courses/{course}/members/{login}",
    fields: {
      role: choice(ROLES, "student at first"),
      tasks: clearable("names", "The tasks that an assistant is limited to"),
    },
    shows: MEMBER,
  }),
  {
    usage: "members remove <course> <login>",
    describe: "Remove a member, but not their work",
    route: "DELETE /courses/{course}/members/{login}",
    asks: "Take {login} out of {course}? Their work stays.",
  },
  { usage: "groups list <place>", describe: "List the groups", route: `LIST ${GROUPS}`, shows: "name members" },
  {
    usage: "groups set <place> <group> <members..>",
    describe: "Make a group, or replace its members",
    fields: { group, members: field("names", "All its logins. Each leaves any other group here") },
    route: `PUT ${GROUPS}/{group}`,
    shows: "name members teamsFixedIn",
  },
  {
    usage: "groups delete <place> <group>",
    describe: "Delete a group, but not its work",
    fields: { group },
    route: `DELETE ${GROUPS}/{group}`,
    asks: "Delete the group {group} of {course}[/{task}]? Its members lose access to its tasks that are not due yet.",
  },
  {
    usage: "teams list <course/task>",
    describe: "List who is credited in a task",
    route: `LIST ${TEAMS}`,
    shows: TEAM,
  },
  {
    usage: "teams set <course/task> <team> <members..>",
    describe: "Correct a team after its task is due",
    fields: {
      team: field("text", "The team's name"),
      members: field("names", "All its logins. Each leaves any other team of this task"),
      reason: field("text", "Why. It is shown with the submission"),
    },
    route: `PUT ${TEAMS}/{team}`,
    shows: TEAM,
  },
];
