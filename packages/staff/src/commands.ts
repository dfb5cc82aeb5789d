/** Gives the table of staff commands to yargs. */

import type { Argv, CommandModule } from "yargs";
import { type Command, fieldsOf, positionalsOf } from "./command.ts";
import { completionCommand } from "./completion.ts";
import type { Field } from "./field.ts";
import { accountCommands } from "./nouns/accounts.ts";
import { aliasCommands } from "./nouns/aliases.ts";
import { courseCommands } from "./nouns/courses.ts";
import { delegationCommands } from "./nouns/delegations.ts";
import { deletedCommands } from "./nouns/deleted.ts";
import { fileLockCommands } from "./nouns/file-locks.ts";
import { linkCommands } from "./nouns/links.ts";
import { mirrorCommands } from "./nouns/mirrors.ts";
import { recordCommands } from "./nouns/record.ts";
import { renamingCommands } from "./nouns/renaming.ts";
import { repoCommands } from "./nouns/repos.ts";
import { ruleCommands } from "./nouns/rules.ts";
import { submissionCommands } from "./nouns/submissions.ts";
import { taskCommands } from "./nouns/tasks.ts";

const NOUNS: Record<string, string> = {
  users: "Accounts",
  keys: "SSH keys",
  tokens: "Access tokens",
  links: "One-time links that sign in to the web pages",
  courses: "Courses",
  roster: "Enrol people from a file",
  members: "Who is in a course, and in which role",
  groups: "Groups of a course or a task",
  teams: "Who is credited in a group task",
  tasks: "Tasks and their deadlines",
  extensions: "More time for a student or a group",
  versions: "What has been published as starter code",
  repos: "Repositories",
  aliases: "Old paths that lead to new ones",
  delegations: "Name prefixes that users manage by themselves",
  acl: "One user's access to one repository",
  rules: "Ref rules, protected paths and size limits",
  locks: "Files that only one user may change",
  pushes: "The push record",
  audit: "The audit log",
  webhooks: "Tell other services about pushes",
  mirrors: "Copy repositories to other git servers",
  deleted: "What can still be restored",
};

export const COMMANDS: Command[] = [
  ...accountCommands,
  ...linkCommands,
  ...courseCommands,
  ...taskCommands,
  ...submissionCommands,
  ...renamingCommands,
  ...aliasCommands,
  ...delegationCommands,
  ...repoCommands,
  ...ruleCommands,
  ...fileLockCommands,
  ...recordCommands,
  ...mirrorCommands,
  ...deletedCommands,
];

const firstWord = ({ usage }: Command): string => usage.split(" ")[0] as string;

function declare(yargs: Argv, name: string, { kind, describe, choices }: Field, positional: boolean): void {
  // Numbers are declared as strings too, or yargs would turn the login 00123 into 123.
  if (positional) yargs.positional(name, { type: "string", describe, choices });
  else if (kind === "flag" || kind === "secret") yargs.option(name, { type: "boolean", describe });
  else yargs.option(name, { type: "string", requiresArg: true, describe, choices });
}

function toModule(command: Command, usage: string): CommandModule {
  return {
    command: usage,
    describe: command.describe,
    builder(yargs) {
      for (const [name, field] of fieldsOf(command)) declare(yargs, name, field, positionalsOf(command).includes(name));
      if (command.asks) yargs.option("yes", { type: "boolean", alias: "y", describe: "Do not ask first" });
      return yargs.option("json", { type: "boolean", describe: "Print JSON" });
    },
    handler: async (typed) => (await import("./run.ts")).run(command, typed),
  };
}

function nounModule(noun: string, describe: string): CommandModule {
  const verbs = COMMANDS.filter((command) => firstWord(command) === noun);
  return {
    command: noun,
    describe,
    builder: (yargs) =>
      yargs
        .command(verbs.map((verb) => toModule(verb, verb.usage.slice(noun.length + 1))))
        .demandCommand(1, `Say what to do: ${verbs.map(({ usage }) => usage.split(" ")[1]).join(", ")}.`),
    handler() {},
  };
}

export const staffCommands: CommandModule[] = [
  ...COMMANDS.filter((command) => !NOUNS[firstWord(command)]).map((command) => toModule(command, command.usage)),
  ...Object.entries(NOUNS).map(([noun, describe]) => nounModule(noun, describe)),
  completionCommand,
];
