#!/usr/bin/env node
import { UsageError } from "@coursegit/core/command-failure";
import { version } from "@coursegit/gate/process/installation";
import { reportFailure } from "@coursegit/operator/failure";
import { staffCommands } from "@coursegit/staff/commands";
import yargs from "yargs";
import { hideBin } from "yargs/helpers";
import { backupCommand, restoreCommand } from "./commands/backup.ts";
import { devCommand } from "./commands/dev.ts";
import { doctorCommand } from "./commands/doctor.ts";
import { explainCommand } from "./commands/explain.ts";
import { importCommand } from "./commands/import.ts";
import { maintainCommand } from "./commands/maintain.ts";
import { migrateCommand } from "./commands/migrate.ts";
import { renderCommand } from "./commands/render.ts";
import { serveCommand } from "./commands/serve.ts";

try {
  await yargs(hideBin(process.argv))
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
} catch (error) {
  process.exitCode = reportFailure(error);
}
