import { EXIT } from "@coursegit/core/command-failure";
import { plural, printable } from "@coursegit/core/text";
import { MIGRATIONS } from "@coursegit/gate/process/installation";
import type { BackupContents } from "@coursegit/operator/backup/format";
import type { CommandModule } from "yargs";
import { settingsOption, type WithSettings } from "./options.ts";

interface Arguments extends WithSettings {
  folder: string;
}

export const backupCommand: CommandModule<object, Arguments> = {
  command: "backup <folder>",
  describe: "Copy the database and the repositories as they are at one moment, while pushes go on",
  builder: (yargs) =>
    yargs
      .positional("folder", { type: "string", demandOption: true, describe: "A new or empty folder" })
      .option("settings", settingsOption),
  async handler({ settings, folder }) {
    const { withServices } = await import("@coursegit/operator/local-services");
    const { backUp } = await import("@coursegit/operator/backup/back-up");
    report("Backed up", await withServices(settings, (services) => backUp(services, folder)));
  },
};

export const restoreCommand: CommandModule<object, Arguments & { check?: boolean }> = {
  command: "restore <folder>",
  describe: "Fill an empty stack from a backup",
  builder: (yargs) =>
    yargs
      .positional("folder", { type: "string", demandOption: true, describe: "What coursegit backup wrote" })
      .option("check", { type: "boolean", describe: "Only check that the backup is whole. It needs no stack" })
      .option("settings", settingsOption),
  async handler({ settings, folder, check }) {
    const { verifyBackup } = await import("@coursegit/operator/backup/format");
    if (check) return report("The backup is whole:", await verifyBackup(folder));
    const { withServices } = await import("@coursegit/operator/local-services");
    const { restore } = await import("@coursegit/operator/backup/restore");
    const restored = await withServices(settings, (services) => restore(services, folder, MIGRATIONS));
    report("Restored", restored);
    if (restored.migrated > 0) console.log(`Applied ${plural(restored.migrated, "migration")}.`);
  },
};

function report(verb: string, { tables, repositories, largeFiles, takenAt, damaged }: BackupContents): void {
  const repos = `${repositories} ${repositories === 1 ? "repository" : "repositories"}`;
  const large = largeFiles ? ` with ${plural(largeFiles, "large file")}` : "";
  console.log(printable(`${verb} ${plural(tables.length, "table")} and ${repos}${large}, as of ${takenAt}.`));
  for (const { id, why } of damaged) console.error(printable(`coursegit: repository ${id} was damaged: ${why}`, 1000));
  if (damaged.length > 0) process.exitCode = EXIT.fault;
}
