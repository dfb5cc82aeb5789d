import { stopSignal } from "@coursegit/gate/process/signals";
import type { CommandModule } from "yargs";
import { settingsOption, type WithSettings } from "./options.ts";

export const serveCommand: CommandModule<object, WithSettings> = {
  command: "serve",
  describe: "Run the service: nginx's subrequests, the launcher's sockets, the API and the pages",
  builder: { settings: settingsOption },
  async handler({ settings }) {
    const [{ loadSettings }, { runService }] = await Promise.all([
      import("@coursegit/gate/process/settings-file"),
      import("../service.ts"),
    ]);
    await runService(loadSettings(settings), stopSignal());
  },
};
