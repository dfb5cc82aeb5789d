import type { CommandModule } from "yargs";
import { stopSignal } from "../signals.ts";
import { settingsOption, type WithSettings } from "./options.ts";

export const serveCommand: CommandModule<object, WithSettings> = {
  command: "serve",
  describe: "Run the service: nginx's subrequests, the launcher's sockets, the API and the pages",
  builder: { settings: settingsOption },
  async handler({ settings }) {
    const [{ loadSettings }, { runService }] = await Promise.all([import("../settings.ts"), import("../service.ts")]);
    await runService(loadSettings(settings), stopSignal());
  },
};
