import { plural } from "@coursegit/core/text";
import { MIGRATIONS } from "@coursegit/gate/process/installation";
import type { CommandModule } from "yargs";
import { settingsOption, type WithSettings } from "./options.ts";

export const migrateCommand: CommandModule<object, WithSettings> = {
  command: "migrate",
  describe: "Create the database's tables, or bring them up to date",
  builder: { settings: settingsOption },
  async handler({ settings }) {
    const [{ loadSettings }, { migrate }] = await Promise.all([
      import("@coursegit/gate/process/settings-file"),
      import("@coursegit/db/migrations"),
    ]);
    const applied = await migrate(loadSettings(settings).database, MIGRATIONS);
    console.log(applied === 0 ? "The database is up to date." : `Applied ${plural(applied, "migration")}.`);
  },
};
