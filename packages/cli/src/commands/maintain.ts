import { plural, printable } from "@coursegit/core/text";
import type { CommandModule } from "yargs";
import { EXIT } from "../failure.ts";
import { settingsOption, type WithSettings } from "./options.ts";

export const maintainCommand: CommandModule<object, WithSettings> = {
  command: "maintain",
  describe: "Pack repositories, clear leftovers, and delete what is past its retention time. Safe during pushes",
  builder: { settings: settingsOption },
  async handler({ settings }) {
    const { withServices } = await import("../local-services.ts");
    const { maintain } = await import("@coursegit/operations/maintain");
    const { repositories, packed, leftovers, oldRows, purged, failures } = await withServices(settings, maintain);
    for (const name of purged) console.log(printable(`Purged the ${name}.`));
    console.log(
      `Repositories packed: ${packed} of ${repositories}. Removed ${plural(leftovers, "leftover")} and ${plural(oldRows, "old row")}.`,
    );
    for (const { what, why } of failures) console.error(`coursegit: ${what}: ${why}`);
    if (failures.length > 0) process.exitCode = EXIT.fault;
  },
};
