import { stopped, stopSignal } from "@coursegit/gate/process/signals";
import type { CommandModule } from "yargs";
import { reportFailure } from "../failure.ts";

export const devCommand: CommandModule<object, { dir?: string; empty?: boolean; mysql?: string }> = {
  command: "dev",
  describe: "Run a private stack on loopback: the database, the gate, the portal, fcgiwrap, nginx and sshd",
  builder: {
    dir: {
      type: "string",
      requiresArg: true,
      describe: "The folder that keeps its data",
      defaultDescription: ".coursegit",
    },
    empty: { type: "boolean", describe: "Leave the sample course out" },
    mysql: {
      type: "string",
      requiresArg: true,
      describe: "Use the MySQL that is installed under this folder, such as /usr, in place of MariaDB",
    },
  },
  async handler({ dir, empty, mysql }) {
    const stop = stopSignal();
    const { LOCAL_DIR } = await import("@coursegit/gate/process/settings-file");
    const { startStack } = await import("@coursegit/operator/dev/stack");
    const { makeSample } = await import("@coursegit/operator/dev/sample");
    const { welcome } = await import("@coursegit/operator/dev/welcome");
    const stack = await startStack({
      dir: dir ?? LOCAL_DIR,
      mysql,
      ports: { http: 8080, https: 8443, ssh: 2222 },
      fillDatabase: empty ? undefined : makeSample,
      onRestart: (name, error) => (error ? reportFailure(error) : console.log(`${name} died and was started again.`)),
    });
    console.log(welcome(stack, { withSample: !empty }));
    await stopped(stop);
    await stack.stop();
  },
};
