import { spawnSync } from "node:child_process";
import { faultText } from "@coursegit/core/fault";
import { printable } from "@coursegit/core/text";

/** The part of pino's interface that we use. The fallback CLIs have `systemLog` in pino's place. */
export interface Log {
  info(fields: object, message: string): void;
  warn(fields: object, message: string): void;
  error(fields: object, message: string): void;
}

/** An error as one line that holds no query values and no control characters. */
export function describeFault(error: unknown): string {
  return printable(faultText(error));
}

/** Logs to syslog, for the fallback CLIs. They cannot log to standard error, which is the student's terminal. */
export function systemLog(): Log {
  const write = (level: string) => (fields: object, message: string) => {
    const input = JSON.stringify({ level, ...fields, msg: message });
    spawnSync("/usr/bin/logger", ["-t", "coursegit", "-p", `daemon.${level}`], {
      input,
      timeout: 1000,
      stdio: ["pipe", "ignore", "ignore"],
    });
  };
  // The audit log and the push record already hold what `info` would say.
  return { info() {}, warn: write("warning"), error: write("err") };
}
