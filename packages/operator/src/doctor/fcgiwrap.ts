/** Looks at the processes that hold fcgiwrap's socket, however they were started. */
import { readdirSync, readFileSync, readlinkSync, statSync } from "node:fs";
import { gitAccount, socketPaths } from "@coursegit/core/settings";
import { findSystemAccount } from "../site/accounts.ts";
import { type Finding, fault, firstFew, renderAgain, warning } from "./check.ts";
import type { Installation } from "./installation.ts";
import { commandLine, restartUnits } from "./remedies.ts";

interface FcgiwrapProcess {
  uid: number;
  argv: string[];
  variables: string[];
}

export function* checkFcgiwrap(installation: Installation): Iterable<Finding> {
  const { settings, isLocal } = installation;
  const socket = socketPaths(settings).fcgiwrap;
  const mend = isLocal
    ? "Start the local stack again."
    : `Use the rendered unit: run ${commandLine(restartUnits("coursegit-fcgiwrap"))}.`;
  const processes = processesOn(socket);
  const [first] = processes;
  if (!first) return yield fault(`No fcgiwrap listens on ${socket}, or only root can see it.`, mend);

  // With -c, one process only starts the others.
  const workers = Math.max(processes.length - 1, 1);
  if (workers === 1) {
    yield fault(
      "fcgiwrap has one worker, so each request blocks all others.",
      settings.gitWorkers > 1 ? mend : `Set gitWorkers above 1. ${renderAgain(installation, "reload everything")}`,
    );
  } else if (workers < settings.gitWorkers) {
    yield warning(
      `fcgiwrap has ${workers} workers, and gitWorkers is ${settings.gitWorkers}.`,
      renderAgain(installation, "reload everything"),
    );
  }
  if (first.uid !== findSystemAccount(gitAccount(settings))?.uid) {
    yield fault(`fcgiwrap does not run as ${gitAccount(settings)}, so git finds "dubious ownership".`, mend);
  }
  if (!first.argv.some((argument) => argument.startsWith("-p"))) {
    yield fault("fcgiwrap has no -p, so it runs any program that a request names.", mend);
  }
  const inherited = first.variables.filter((name) => /^(GIT_|LD_|CG_|XDG_CONFIG_HOME$|HOME$)/.test(name));
  if (inherited.length > 0) yield warning(`fcgiwrap passes ${firstFew(inherited)} on to git.`, mend);
}

function processesOn(socket: string): FcgiwrapProcess[] {
  const inodes = readFileSync("/proc/net/unix", "utf8")
    .split("\n")
    .filter((line) => line.endsWith(` ${socket}`))
    .map((line) => `socket:[${line.split(/ +/)[6]}]`);
  return readdirSync("/proc")
    .filter((entry) => /^\d+$/.test(entry))
    .flatMap((pid) => {
      const fields = (file: string): string[] => readFileSync(`/proc/${pid}/${file}`, "utf8").split("\0");
      try {
        if (fields("comm")[0] !== "fcgiwrap\n") return [];
        const open = readdirSync(`/proc/${pid}/fd`).map((fd) => readlinkSync(`/proc/${pid}/fd/${fd}`));
        if (!open.some((target) => inodes.includes(target))) return [];
        const variables = fields("environ").map((entry) => entry.replace(/=.*/s, ""));
        return [{ uid: statSync(`/proc/${pid}`).uid, argv: fields("cmdline"), variables }];
      } catch {
        // It has ended meanwhile, or is someone else's.
        return [];
      }
    });
}
