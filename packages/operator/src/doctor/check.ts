/** What a check is given, and what it reports. */
import { execFile } from "node:child_process";
import { printable } from "@coursegit/core/text";
import { SERVER_PATH } from "@coursegit/gate/process/installation";
import type { Installation } from "./installation.ts";
import { commandLine, coursegit, RELOAD_NGINX, RELOAD_SSHD, restartUnits } from "./remedies.ts";

export interface Finding {
  /** A fault breaks requests or endangers data. A warning may be what the operator wants. */
  level: "fault" | "warning";
  problem: string;
  /** What to do about it, in sentences. A command in them stands between backticks: see remedies.ts. */
  mend: string;
}

export type Check = (installation: Installation) => Iterable<Finding> | AsyncIterable<Finding>;

export const fault = (problem: string, mend: string): Finding => ({ level: "fault", problem, mend });
export const warning = (problem: string, mend: string): Finding => ({ level: "warning", problem, mend });

const AFTER_RENDERING = {
  nothing: [],
  "reload nginx": [RELOAD_NGINX],
  "reload everything": [restartUnits("coursegit-fcgiwrap coursegit"), RELOAD_NGINX, RELOAD_SSHD],
};

/** The advice to render the files again, and then to reload what reads them. */
export function renderAgain(installation: Installation, then: keyof typeof AFTER_RENDERING = "nothing"): string {
  if (installation.isLocal) return "Start the local stack again.";
  return `Run ${commandLine(coursegit(installation, "render"), ...AFTER_RENDERING[then])}.`;
}

/** The first few of a list that may be long. */
export function firstFew(items: string[]): string {
  const shown = items.slice(0, 10).map((item) => printable(item, 120));
  return shown.join(", ") + (items.length > shown.length ? ` and ${items.length - shown.length} more` : "");
}

/** Runs a program for its output. It never throws: a failure is `ok: false`, with the cause in `stderr`. */
export function runProgram(program: string, args: string[]): Promise<{ ok: boolean; stdout: string; stderr: string }> {
  const options = { env: { PATH: SERVER_PATH }, cwd: "/", maxBuffer: 256_000_000, timeout: 600_000 };
  return new Promise((resolve) => {
    execFile(program, args, options, (error, stdout, stderr) => {
      resolve({ ok: !error, stdout, stderr: (stderr.trim() || (error?.message ?? "")).replace(/\s*\n/g, " ") });
    });
  });
}
