import { EXIT } from "@coursegit/core/command-failure";
import { printable } from "@coursegit/core/text";
import type { CommandModule } from "yargs";
import { settingsOption, type WithSettings } from "./options.ts";

export const importCommand: CommandModule<object, WithSettings & { folder: string; "dry-run"?: boolean }> = {
  command: "import <folder>",
  describe: "Copy in the bare repositories of another server, each under the path that it has in the folder",
  builder: (yargs) =>
    yargs
      .positional("folder", { type: "string", demandOption: true, describe: "Such as gitolite's repositories folder" })
      .option("dry-run", { type: "boolean", describe: "Say what would happen, and change nothing" })
      .option("settings", settingsOption),
  async handler({ settings, folder, dryRun = false }) {
    const { withServices } = await import("@coursegit/operator/local-services");
    const { importRepos } = await import("@coursegit/operator/import-repos");
    const counts = { imported: 0, present: 0, skipped: 0 };
    const words = { imported: dryRun ? "would import" : "imported", present: "already there", skipped: "skipped" };
    await withServices(settings, async (services) => {
      for await (const { source, outcome, detail } of importRepos(services, folder, dryRun)) {
        counts[outcome]++;
        console.log(printable(`${source}: ${words[outcome]}${outcome === "skipped" ? ":" : ""} ${detail}`, 1000));
      }
    });
    const { imported, present, skipped } = counts;
    console.log(`${imported} ${dryRun ? "to import" : "imported"}, ${present} already there, ${skipped} skipped.`);
    if (skipped > 0) process.exitCode = EXIT.refused;
  },
};
