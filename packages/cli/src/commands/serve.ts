import type { CommandModule } from "yargs";
import { type ServeOptions, serve } from "../serve.ts";
import { settingsOption } from "./options.ts";

export const serveCommand: CommandModule<object, ServeOptions> = {
  command: "serve",
  describe: "Run the gate, which answers git, and the portal, which serves the API and the pages",
  builder: {
    only: { choices: ["gate", "portal"], requiresArg: true, describe: "Run just one of the two processes" },
    settings: settingsOption,
  },
  handler: serve,
};
