// Changes a stack's git hooks for a while, to stop a push at a chosen step. The product knows nothing of it.
import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { until } from "./processes.js";
import { unique } from "./provision.js";

/** Runs `work` with each named hook replaced by a script, in which `$real` is the hook that it replaces. */
export async function withHooks(stack, scripts, work) {
  const saved = join(stack.scratch, unique("hooks"));
  mkdirSync(saved);
  const hooks = Object.keys(scripts).map((name) => [
    join(stack.settings.siteDir, "hooks", name),
    join(saved, name),
    name,
  ]);
  // A shell that is running a hook goes on reading its file, so that is replaced and never rewritten.
  const replace = (hook, text) => {
    writeFileSync(`${hook}.new`, text, { mode: 0o755 });
    renameSync(`${hook}.new`, hook);
  };
  for (const [hook, real, name] of hooks) {
    if (existsSync(hook)) copyFileSync(hook, real);
    replace(hook, `#!/bin/sh\nreal=${real}\n${scripts[name]}\n`);
  }
  try {
    return await work();
  } finally {
    for (const [hook, real] of hooks) {
      if (existsSync(real)) replace(hook, readFileSync(real));
      else rmSync(hook);
    }
  }
}

/** `script` makes the first hook that runs it wait for `release()`. `reached()` gives the IDs of that hook and its git. */
export function pausePoint(stack) {
  const dir = join(stack.scratch, unique("pause"));
  const [pids, released] = [join(dir, "pids"), join(dir, "released")];
  const wait = `until [ -e ${released} ] || [ ! -d ${dir} ]; do sleep 0.1; done`;
  const read = () => existsSync(pids) && /^(\d+) (\d+)\n/.exec(readFileSync(pids, "utf8"));
  return {
    script: `if mkdir ${dir} 2>/dev/null; then echo $$ $PPID >${pids}; ${wait}; fi`,
    async reached() {
      const [, hook, git] = await until("the push to reach its pause", read);
      return { hook: Number(hook), git: Number(git) };
    },
    release() {
      // The script may not have got as far as making its folder.
      mkdirSync(dir, { recursive: true });
      writeFileSync(released, "");
    },
  };
}
