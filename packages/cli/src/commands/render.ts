import { plural } from "@coursegit/core/text";
import type { CommandModule } from "yargs";
import { settingsOption, type WithSettings } from "./options.ts";

export const renderCommand: CommandModule<object, WithSettings> = {
  command: "render",
  describe: "Write the files for nginx, sshd, systemd, git and the database into siteDir",
  builder: { settings: settingsOption },
  async handler({ settings: file }) {
    const { loadSettings } = await import("@coursegit/gate/process/settings-file");
    const { renderProduction } = await import("@coursegit/operator/site/render");
    const settings = loadSettings(file);
    const changed = renderProduction(settings);
    if (changed.length === 0) return console.log(`${settings.siteDir} is up to date.`);
    console.log([`Changed ${plural(changed.length, "file")} in ${settings.siteDir}:`, ...changed].join("\n  "));
    console.log("Reload what reads them, and run coursegit doctor.");
  },
};
