import { field } from "../command.ts";
import type { Command, Job } from "../job.ts";

type Renamed = {
  from: string;
  to: string;
  clones: { from: string; http: string; ssh: string }[];
  notes: string[];
};

async function run(job: Job): Promise<void> {
  const renamed = await job.call<Renamed>();
  const commands = renamed.clones.flatMap(({ from, http, ssh }) => [
    `In a clone of ${from}, run the first command if it uses HTTPS, or the second if it uses SSH:`,
    `  ${http}`,
    `  ${ssh}`,
  ]);
  await job.show(renamed, [`Renamed ${renamed.from} to ${renamed.to}.`, ...commands, ...renamed.notes]);
}

function rename(noun: string, positionals: string, describe: string, route: string, fields = {}): Command {
  return {
    usage: `${noun} rename ${positionals} <to>`,
    describe,
    fields: { ...fields, to: field("text", "The new name") },
    route: `POST ${route}/rename`,
    run,
  };
}

export const renamingCommands: Command[] = [
  rename("users", "<login>", "Change a login, and keep all that the account has", "/users/{login}"),
  rename("courses", "<course>", "Rename a course", "/courses/{course}"),
  rename("tasks", "<course/task>", "Rename a task", "/courses/{course}/tasks/{task}"),
  rename("groups", "<place> <group>", "Rename a group", "/courses/{course}[/tasks/{task}]/groups/{group}", {
    group: field("text", "The group's name"),
  }),
];
