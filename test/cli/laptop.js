// The coursegit command on someone's own computer: an empty home folder, and no settings of the server.
import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DIST } from "@coursegit/gate/process/installation";
import { run, succeeded } from "../support/processes.js";

const PROGRAM = join(DIST, "coursegit.js");

const words = (line) => (Array.isArray(line) ? line : line.split(" "));

/** Signed in through the environment, if a token is given. */
export function laptop(stack, token, moreEnv = {}) {
  const home = mkdtempSync(join(stack.scratch, "laptop-"));
  mkdirSync(join(home, "bin"));
  writeFileSync(join(home, "bin/coursegit"), `#!/bin/sh\nexec '${process.execPath}' '${PROGRAM}' "$@"\n`, {
    mode: 0o755,
  });
  const env = {
    PATH: `${home}/bin:${process.env.PATH}`,
    HOME: home,
    TZ: "Pacific/Auckland",
    ...(token && { COURSEGIT_URL: stack.https, COURSEGIT_TOKEN: token, COURSEGIT_CA_FILE: stack.caFile }),
    ...moreEnv,
  };
  const options = (more = {}) => ({ cwd: home, ...more, env: { ...env, ...more.env } });
  const self = {
    home,
    cli: (line, more) => run(process.execPath, [PROGRAM, ...words(line)], options(more)),
    must: async (line, more) => succeeded(await self.cli(line, more)),
    json: async (line, more) => JSON.parse((await self.must([...words(line), "--json"], more)).stdout),
    start: (line, more) => spawn(process.execPath, [PROGRAM, ...words(line)], options(more)),
    bash: (script, more) => run("bash", ["-o", "pipefail", "-ec", script], options(more)),

    /** Runs a line at a terminal, and types each [prompt, answer] once its prompt has appeared. A function gives the answer. */
    atTerminal(line, dialogue) {
      const child = spawn("script", ["-qec", line, "/dev/null"], options({ timeout: 300_000 }));
      const pending = [...dialogue];
      let [screen, seen] = ["", 0];
      child.stdout.on("data", async (chunk) => {
        screen += chunk;
        if (pending.length === 0 || !screen.slice(seen).includes(pending[0][0])) return;
        seen = screen.length;
        const [, answer] = pending.shift();
        child.stdin.write(`${typeof answer === "function" ? await answer() : answer}\r`);
      });
      return new Promise((resolve) => child.on("close", (status) => resolve({ status, screen })));
    },
  };
  return self;
}
