import type { JsonRoute, Schemas } from "@coursegit/client/routes";
import { type Command, command } from "../command.ts";
import { field } from "../field.ts";

type RenameRoute = Extract<JsonRoute, `POST ${string}/rename`>;

function describeRenaming(renamed: Schemas["Renamed"]): string[] {
  const commands = renamed.clones.flatMap(({ from, http, ssh }) => [
    `To update a clone of ${from}, run the first command if it uses HTTPS, or the second if it uses SSH:`,
    `  ${http}`,
    `  ${ssh}`,
  ]);
  return [`Renamed ${renamed.from} to ${renamed.to}.`, ...commands, ...renamed.notes];
}

function rename(
  noun: string,
  positionals: string,
  describe: string,
  route: RenameRoute | RenameRoute[],
  inPath = {},
): Command {
  return command({
    usage: `${noun} rename ${positionals} <to>`,
    describe,
    fields: { ...inPath, to: field("text", "The new name") },
    route,
    says: describeRenaming,
  });
}

export const renamingCommands: Command[] = [
  rename("users", "<login>", "Change a login, and keep all that the account has", "POST /users/{login}/rename"),
  rename("courses", "<course>", "Rename a course", "POST /courses/{course}/rename"),
  rename("tasks", "<course/task>", "Rename a task", "POST /courses/{course}/tasks/{task}/rename"),
  rename(
    "groups",
    "<place> <group>",
    "Rename a group",
    ["POST /courses/{course}/groups/{group}/rename", "POST /courses/{course}/tasks/{task}/groups/{group}/rename"],
    {
      group: field("text", "The group's name"),
    },
  ),
];
