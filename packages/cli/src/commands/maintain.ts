import { EXIT } from "@coursegit/core/command-failure";
import { plural, printable } from "@coursegit/core/text";
import type { CommandModule } from "yargs";
import { settingsOption, type WithSettings } from "./options.ts";

export const maintainCommand: CommandModule<object, WithSettings> = {
  command: "maintain",
  describe:
    "Check the push record, pack repositories, clear leftovers, and delete what is past its retention time. Safe during pushes",
  builder: { settings: settingsOption },
  async handler({ settings }) {
    const { withServices } = await import("@coursegit/operator/local-services");
    const { maintain } = await import("@coursegit/operator/upkeep/maintain");
    const done = await withServices(settings, maintain);
    const { repositories, packed, leftovers, oldRows, purged, disagreements, failures } = done;
    for (const name of purged) console.log(printable(`Purged the ${name}.`));
    console.log(
      `Repositories packed: ${packed} of ${repositories}. Removed ${plural(leftovers, "leftover")} and ${plural(oldRows, "old row")}.`,
    );
    for (const { name, repoId, ref, recorded, actual } of disagreements) {
      const is = actual ? `is at ${actual}` : "is missing";
      const should = recorded ? `the push record has it at ${recorded}` : "no recorded push left it there";
      console.error(printable(`coursegit: ${name} (${repoId}.git): ${ref} ${is}, but ${should}.`, 1000));
    }
    if (disagreements.length > 0) {
      console.error(
        "Submissions go by the record. Put each of these refs back on the server, or have it pushed to again.",
      );
    }
    for (const { what, why } of failures) console.error(`coursegit: ${what}: ${why}`);
    if (failures.length > 0) process.exitCode = EXIT.fault;
  },
};
