// Lets the git commands of one key share an SSH connection, because logging in costs more than the rest of a command.
// Each command is still a session, with a forced command and a decision of its own. But the key is looked up only
// once, so this is not for tests of keys, of logging in, or of connections that break.
import { mkdirSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { run } from "./processes.js";

const IDLE_SECONDS = 30;

/** `runDir` must have a path short enough for sockets. */
export function sharedLogins(runDir) {
  const dir = join(runDir, "logins");
  mkdirSync(dir);
  return {
    /** For ssh. A shared connection passes on only the variables that its first command would. */
    options: (keyFile = "nobody") =>
      [
        "ControlMaster=auto",
        `ControlPath=${join(dir, basename(keyFile))}`,
        `ControlPersist=${IDLE_SECONDS}`,
        "SendEnv=GIT_PROTOCOL",
      ].flatMap((option) => ["-o", option]),

    /** The next command of each key logs in again. Commands that are under way go on. */
    async end() {
      for (const name of readdirSync(dir))
        await run("ssh", ["-F", "/dev/null", "-S", join(dir, name), "-O", "stop", "server"]);
    },
  };
}
