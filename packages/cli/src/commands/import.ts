import { EXIT } from "@coursegit/core/command-failure";
import { plural, printable } from "@coursegit/core/text";
import type { Imported } from "@coursegit/operator/import-repos";
import type { CommandModule } from "yargs";
import { settingsOption, type WithSettings } from "./options.ts";

interface Options extends WithSettings {
  folder: string;
  "dry-run"?: boolean;
  repositories?: string;
  account?: string[];
  "same-logins"?: boolean;
}

const say = (line: string): void => console.log(printable(line, 1000));

export const importCommand: CommandModule<object, Options> = {
  command: "import <folder>",
  describe: "Copy in the bare repositories of another server, or the users, keys and access of a gitolite site",
  builder: (yargs) =>
    yargs
      .positional("folder", {
        type: "string",
        demandOption: true,
        describe: "A folder of bare repositories, or a checkout of gitolite-admin",
      })
      .option("dry-run", { type: "boolean", describe: "Say what would happen, and change nothing" })
      .option("repositories", {
        type: "string",
        requiresArg: true,
        describe: "With a checkout: gitolite's folder of repositories, to import as well",
      })
      .option("account", {
        type: "string",
        array: true,
        nargs: 1,
        describe: "With a checkout: NAME=LOGIN gives gitolite's user NAME this account, new or not. Repeatable",
      })
      .option("same-logins", {
        type: "boolean",
        describe: "With a checkout: whoever has a gitolite user's name as their login here is that user",
      })
      .option("settings", settingsOption),
  async handler({ settings, folder, dryRun = false, repositories, account: accounts = [], sameLogins = false }) {
    const { withServices } = await import("@coursegit/operator/local-services");
    const { importRepos } = await import("@coursegit/operator/import-repos");
    const { isGitoliteAdmin } = await import("@coursegit/operator/import-gitolite/checkout");
    const { importGitolite } = await import("@coursegit/operator/import-gitolite/import");
    const { describeGap } = await import("@coursegit/operator/import-gitolite/report");
    const repos = repoPrinter(dryRun);

    await withServices(settings, async (services) => {
      if (repositories === undefined && accounts.length === 0 && !sameLogins && !(await isGitoliteAdmin(folder))) {
        for await (const repo of importRepos(services, folder, dryRun)) repos.print(repo);
        return repos.sumUp();
      }
      const options = { checkout: folder, repositories, accounts, sameLogins, dryRun, onRepo: repos.print };
      const { changes, gaps } = await importGitolite(services, options);
      if (repositories !== undefined) repos.sumUp();
      for (const { action, target, detail } of changes) say(`${dryRun ? "would " : ""}${action} ${target}: ${detail}`);
      for (const gap of gaps) for (const line of ["", ...describeGap(gap)]) say(line);
      console.log(
        `\n${plural(changes.length, "change")} ${dryRun ? "to make" : "made"}, ${gaps.length} not carried over.`,
      );
      if (gaps.length > 0) process.exitCode = EXIT.refused;
    });
  },
};

function repoPrinter(dryRun: boolean) {
  const counts = { imported: 0, present: 0, skipped: 0 };
  const words = { imported: dryRun ? "would import" : "imported", present: "already there", skipped: "skipped:" };
  return {
    print({ source, outcome, detail }: Imported): void {
      counts[outcome]++;
      say(`${source}: ${words[outcome]} ${detail}`);
    },
    sumUp(): void {
      const { imported, present, skipped } = counts;
      say(`${imported} ${dryRun ? "to import" : "imported"}, ${present} already there, ${skipped} skipped.`);
      if (skipped > 0) process.exitCode = EXIT.refused;
    },
  };
}
