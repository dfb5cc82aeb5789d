import { UsageError } from "@coursegit/core/command-failure";
import { version } from "@coursegit/gate/process/installation";
import { staffCommands } from "@coursegit/staff/commands";
import yargs from "yargs";
import { backupCommand, restoreCommand } from "./commands/backup.ts";
import { devCommand } from "./commands/dev.ts";
import { doctorCommand } from "./commands/doctor.ts";
import { explainCommand } from "./commands/explain.ts";
import { importCommand } from "./commands/import.ts";
import { maintainCommand } from "./commands/maintain.ts";
import { migrateCommand } from "./commands/migrate.ts";
import { renderCommand } from "./commands/render.ts";
import { serveCommand } from "./commands/serve.ts";

export async function runCommand(args: string[]): Promise<void> {
  await yargs(args)
    .scriptName("coursegit")
    .command(devCommand)
    .command(serveCommand)
    .command(renderCommand)
    .command(migrateCommand)
    .command(maintainCommand)
    .command(backupCommand)
    .command(restoreCommand)
    .command(importCommand)
    .command(doctorCommand)
    .command(explainCommand)
    .command(staffCommands)
    .demandCommand(1, "Name a command.")
    .recommendCommands()
    .strict()
    .locale("en")
    .version(version())
    .fail((message, error) => {
      throw error ?? new UsageError(`${message}\nSee coursegit --help.`);
    })
    .parseAsync();
}
