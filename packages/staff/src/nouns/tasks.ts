import { TASK_FIELDS } from "@coursegit/client/generated/task-fields";
import type { Schemas } from "@coursegit/client/routes";
import { type Command, command, listCommand, showAddSet } from "../command.ts";
import { clearable, type Field, field, local, optionFor, type Wording } from "../field.ts";
import type { Column } from "../tables.ts";

const TASK = "/courses/{course}/tasks/{task}";
const EXTENSION: Column<Schemas["Extension"]>[] = [
  "owner",
  "kind",
  "days",
  "due=effective.dueAt",
  "closes=effective.closesAt",
];

const dryRun = field("flag", "List what would go out, and change nothing");
const version = field("number", "From versions list", "number");
const owner = field("text", "A student's login, or a group");
const DUE = 'When work becomes late, like "2027-03-05 23:59"';
const CLOSES = "When pushes stop";

type TaskField = keyof typeof TASK_FIELDS;

/**
 * Each field of the API's task is an option of `tasks add` and `tasks set`, and a line of `tasks show`. A field needs
 * an entry here only to get another name or help text than the API gives it.
 */
const WORDING: { [Name in TaskField]?: Wording } = {
  title: { describe: "The title" },
  mode: { describe: "Whose repositories it has. individual at first" },
  studentsWrite: { describe: "Let students push to a shared task" },
  opensAt: { typedAs: "opens", kind: "start-time", describe: "When students first reach it" },
  dueAt: { typedAs: "due", describe: DUE },
  closesAt: { typedAs: "closes", describe: CLOSES },
  staffOnlyPaths: { typedAs: "staff-only", describe: "A pattern of files that are never published" },
};

const taskFields = Object.keys(TASK_FIELDS) as TaskField[];
const taskOptions = Object.fromEntries(
  taskFields.map((name) => [name, optionFor(name, TASK_FIELDS[name], WORDING[name])]),
) as Record<TaskField, Field<never>>;

export const taskCommands: Command[] = [
  listCommand({
    usage: "tasks list <course>",
    describe: "List a course's tasks",
    route: "GET /courses/{course}/tasks",
    shows: ["name", "title", "mode", "opensAt", "dueAt", "closesAt"],
  }),
  ...showAddSet("tasks", "<course/task>", "a task", {
    route: `PUT ${TASK}`,
    fields: taskOptions,
    // A field that the reply lacks gets no line.
    shows: ["path", ...(taskFields as (keyof Schemas["Task"])[]), "starterVersion", "teamsFixed"],
  }),
  listCommand({
    usage: "extensions list <course/task>",
    describe: "List a task's extensions",
    route: `GET ${TASK}/extensions`,
    shows: EXTENSION,
  }),
  command({
    usage: "extensions set <course/task> <owner>",
    describe: "Give a student or a group more time",
    fields: {
      owner,
      days: clearable("number", "Days to add to the task's times"),
      dueAt: clearable("time", DUE, "due"),
      closesAt: clearable("time", CLOSES, "closes"),
    },
    route: `PUT ${TASK}/extensions/{owner}`,
    shows: [...EXTENSION, "warning"],
  }),
  command({
    usage: "extensions remove <course/task> <owner>",
    describe: "Take an extension back",
    fields: { owner },
    route: `DELETE ${TASK}/extensions/{owner}`,
    asks: "Take back the extension of {owner} for {course}/{task}? Their work may become late.",
  }),
  command({
    usage: "publish <course/task>",
    describe: "Give students the task's source as starter code",
    fields: {
      ref: field(
        "text",
        "A branch, tag or commit of the source. By default main, or the default branch that staff set",
      ),
      zip: local(field("text", "First make this zip's files the source's, as one commit")),
      encoding: local(field("text", "The code page of the zip's names, like cp850")),
      dryRun: dryRun,
    },
    route: `POST ${TASK}/publish`,
    run: async (cli) => (await import("../upload.ts")).publish(cli),
  }),
  listCommand({
    usage: "versions list <course/task>",
    describe: "List the versions of the starter code",
    route: `GET ${TASK}/versions`,
    shows: ["version", "commit", "sourceCommit", "restores", "publishedAt", "by=publishedBy", "withdrawnAt"],
  }),
  command({
    usage: "versions rollback <course/task> <number>",
    describe: "Publish an earlier version's files again",
    fields: { version, dryRun },
    route: `POST ${TASK}/rollback`,
    run: async (cli) => (await import("../publish.ts")).rollBack(cli),
  }),
  command({
    usage: "versions withdraw <course/task> <number>",
    describe: "Take a version back from everyone who has not fetched it",
    fields: { version },
    route: `POST ${TASK}/withdraw`,
    asks: "Withdraw version {version} of {course}/{task} from everyone who has not fetched it?",
    run: async (cli) => (await import("../publish.ts")).withdraw(cli),
  }),
];
