/** What a check is given, and what it reports. */
import { execFile } from "node:child_process";
import { printable } from "@coursegit/core/text";
import { SERVER_PATH } from "@coursegit/gate/process/installation";
import { coursegit, pasted, RELOAD_NGINX, RELOAD_SSHD, restartUnits } from "./remedies.ts";
import type { Site } from "./site.ts";

export interface Finding {
  /** A fault breaks requests or endangers data. A warning may be what the operator wants. */
  level: "fault" | "warning";
  problem: string;
  /** Sentences. A command in them stands between backticks: see remedies.ts. */
  mend: string;
}

export type Check = (site: Site) => Iterable<Finding> | AsyncIterable<Finding>;

export const fault = (problem: string, mend: string): Finding => ({ level: "fault", problem, mend });
export const warning = (problem: string, mend: string): Finding => ({ level: "warning", problem, mend });

const AFTER_RENDERING = {
  nothing: [],
  "reload nginx": [RELOAD_NGINX],
  "reload everything": [restartUnits("coursegit-fcgiwrap coursegit"), RELOAD_NGINX, RELOAD_SSHD],
};

export function renderAgain(site: Site, then: keyof typeof AFTER_RENDERING = "nothing"): string {
  if (site.isLocal) return "Start the local stack again.";
  return `Run ${pasted(coursegit(site, "render"), ...AFTER_RENDERING[then])}.`;
}

/** The first few of a list that may be long. */
export function examples(items: string[]): string {
  const shown = items.slice(0, 10).map((item) => printable(item, 120));
  return shown.join(", ") + (items.length > shown.length ? ` and ${items.length - shown.length} more` : "");
}

export function inspect(program: string, args: string[]): Promise<{ ok: boolean; stdout: string; stderr: string }> {
  const options = { env: { PATH: SERVER_PATH }, cwd: "/", maxBuffer: 256_000_000, timeout: 600_000 };
  return new Promise((resolve) => {
    execFile(program, args, options, (error, stdout, stderr) => {
      resolve({ ok: !error, stdout, stderr: (stderr.trim() || (error?.message ?? "")).replace(/\s*\n/g, " ") });
    });
  });
}
