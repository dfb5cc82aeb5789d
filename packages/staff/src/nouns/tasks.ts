import { MODES } from "@coursegit/core/facts";
import { choice, clearable, field, showAddSet } from "../command.ts";
import type { Command } from "../job.ts";

const TASK = "/courses/{course}/tasks/{task}";
const EXTENSION = "owner kind days due=effective.dueAt closes=effective.closesAt";
const PUBLISHED = "version commit branch changed files withheld still-readable=exposed";

const dryRun = field("flag", "List what would go out, and change nothing");
const number = field("number", "From versions list", { as: "version" });
const owner = field("text", "A student's login, or a group");
const deadlines = {
  due: clearable("time", 'When work becomes late, like "2027-03-05 23:59"', "dueAt"),
  closes: clearable("time", "When pushes stop", "closesAt"),
};

export const taskCommands: Command[] = [
  {
    usage: "tasks list <course>",
    describe: "List a course's tasks",
    route: "LIST /courses/{course}/tasks",
    shows: "name title mode opensAt dueAt closesAt",
  },
  ...showAddSet("tasks", "<course/task>", "a task", {
    route: TASK,
    fields: {
      title: clearable("text", "The title"),
      mode: choice(MODES, "Whose repositories it has. individual at first"),
      "students-write": field("flag", "Let students push to a shared task"),
      opens: clearable("start", "When students first reach it", "opensAt"),
      ...deadlines,
      "staff-only": clearable("patterns", "A pattern of files that are never published", "staffOnlyPaths"),
    },
    shows: "path title mode studentsWrite opensAt dueAt closesAt staffOnlyPaths starterVersion teamsFixed",
  }),
  {
    usage: "extensions list <course/task>",
    describe: "List a task's extensions",
    route: `LIST ${TASK}/extensions`,
    shows: EXTENSION,
  },
  {
    usage: "extensions set <course/task> <owner>",
    describe: "Give a student or a group more time",
    fields: { owner, days: clearable("number", "Days to add to the task's times"), ...deadlines },
    route: `PUT ${TASK}/extensions/{owner}`,
    shows: `${EXTENSION} warning`,
  },
  {
    usage: "extensions remove <course/task> <owner>",
    describe: "Take an extension back",
    fields: { owner },
    route: `DELETE ${TASK}/extensions/{owner}`,
    asks: "Take back the extension of {owner} for {course}/{task}? Their work may become late.",
  },
  {
    usage: "publish <course/task>",
    describe: "Give students the task's source as starter code",
    fields: {
      ref: field(
        "text",
        "A branch, tag or commit of the source. By default main, or the default branch that staff set",
      ),
      zip: field("text", "First make this zip's files the source's, as one commit"),
      encoding: field("text", "The code page of the zip's names, like cp850"),
      "dry-run": dryRun,
    },
    route: `POST ${TASK}/publish`,
    shows: PUBLISHED,
    run: async (job) => (await import("../upload.ts")).publish(job),
  },
  {
    usage: "versions list <course/task>",
    describe: "List the versions of the starter code",
    route: `LIST ${TASK}/versions`,
    shows: "version commit sourceCommit restores publishedAt by=publishedBy withdrawnAt",
  },
  {
    usage: "versions rollback <course/task> <number>",
    describe: "Publish an earlier version's files again",
    fields: { number, "dry-run": dryRun },
    route: `POST ${TASK}/rollback`,
    shows: PUBLISHED,
    run: async (job) => (await import("../publish.ts")).publishByRoute(job),
  },
  {
    usage: "versions withdraw <course/task> <number>",
    describe: "Take a version back from everyone who has not fetched it",
    fields: { number },
    route: `POST ${TASK}/withdraw`,
    asks: "Withdraw version {version} of {course}/{task} from everyone who has not fetched it?",
    shows: "withdrawn current",
    run: async (job) => (await import("../publish.ts")).withdraw(job),
  },
];
