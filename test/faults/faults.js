// What the run does to the stack. Every victim is a part of this stack, or a descendant of one.
import { existsSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { descendants, readProc, signal } from "../support/process-tree.js";
import { until } from "../support/processes.js";

/** Each resolves once the harm is done and, if it lasts, lifted. `below(n)` is the run's seeded chance. */
export function faultsOf(stack, disk, below) {
  const { parts, settings } = stack;

  /** Waits for a push to reach such a process, and kills it after up to `linger` ms. */
  async function killInPush(pattern, linger) {
    const delay = below(linger);
    for (const deadline = Date.now() + 120_000; Date.now() < deadline; await sleep(5)) {
      const find = () =>
        [parts.fcgiwrap.pid, parts.sshd.pid].flatMap(descendants).find((pid) => pattern.test(readProc(pid, "cmdline")));
      if (!find()) continue;
      await sleep(delay);
      const victim = find();
      if (victim && signal(victim, "SIGKILL")) return;
    }
    throw new Error(`no push reached ${pattern}`);
  }

  const killPart = (name) => () => until(`${name} to run`, () => signal(parts[name].pid, "SIGKILL"));

  /** Git runs this hook with its ref locks held ("prepared"), and just after it has moved the refs ("committed"). */
  const killGitWhen = (state) => async () => {
    const hook = join(settings.siteDir, "hooks/reference-transaction");
    const armed = join(stack.scratch, "armed");
    writeFileSync(armed, "");
    writeFileSync(`${hook}.new`, `#!/bin/sh\n[ $1 = ${state} ] && rm ${armed} 2>/dev/null && kill -9 $PPID\nexit 0\n`, {
      mode: 0o755,
    });
    renameSync(`${hook}.new`, hook);
    await until("a push to move a ref", () => !existsSync(armed)).finally(() => rmSync(hook));
  };

  return {
    "kill the gate": killPart("service"),
    "kill the portal": killPart("portal"),
    async "freeze the portal"() {
      const { pid } = parts.portal;
      signal(pid, "SIGSTOP");
      await sleep(500 + below(3000));
      signal(pid, "SIGCONT");
    },
    "kill the database": killPart("database"),
    "kill fcgiwrap": killPart("fcgiwrap"),
    "kill pre-receive": () => killInPush(/hooks\/pre-receive/, 30),
    "kill post-receive": () => killInPush(/hooks\/post-receive/, 10),
    "kill git at any step": () => killInPush(/^git[-\0](receive-pack|unpack-objects|index-pack)/, 100),
    "kill git with its locks held": killGitWhen("prepared"),
    "kill git as its refs have moved": killGitWhen("committed"),
    async "freeze the database"() {
      const { pid } = parts.database;
      signal(pid, "SIGSTOP");
      // Some end within a statement's time limit, and some after it.
      await sleep(500 + below(settings.database.timeoutSeconds * 1500));
      signal(pid, "SIGCONT");
    },
    ...(disk && {
      async "fill the disk"() {
        const spare = 4096 * below(8);
        for (let round = 4 + below(8); round > 0; round--) {
          disk.fill(spare);
          await sleep(250);
        }
        disk.free();
      },
    }),
  };
}
