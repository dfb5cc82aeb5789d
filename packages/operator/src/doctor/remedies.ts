/**
 * Builds the commands in the doctor's advice. Each stands between backticks, and works when root pastes it into a
 * shell.
 */

import { existsSync } from "node:fs";
import { join } from "node:path";
import { shellWord } from "@coursegit/core/shell-word";
import { SERVER_PATH } from "@coursegit/gate/process/installation";
import type { Installation } from "./installation.ts";

/** Fills a command line. Each value stays one word, whatever spaces or signs it holds. */
export function shell(parts: TemplateStringsArray, ...values: string[]): string {
  return String.raw({ raw: parts }, ...values.map(shellWord));
}

/** Joins commands into one line between backticks, which stops at the first that fails. */
export const commandLine = (...commands: string[]): string => `\`${commands.join(" && ")}\``;

export function firstInstalled(programs: string[], path = SERVER_PATH): string | undefined {
  return programs.flatMap((name) => path.split(":").map((dir) => join(dir, name))).find(existsSync);
}

/** A command of ours, on the settings that the doctor was given. */
export function coursegit({ settingsFile }: Installation, verb: string): string {
  return settingsFile ? shell`coursegit ${verb} --settings ${settingsFile}` : `coursegit ${verb}`;
}

/** The database's own client. MariaDB 11 need not have one called mysql. */
const sqlClient = (): string => (firstInstalled(["mariadb"]) ? "mariadb" : "mysql");

export const RELOAD_NGINX = "nginx -t && systemctl reload nginx";
export const RELOAD_SSHD = `sshd -t && systemctl reload ${existsSync("/etc/debian_version") ? "ssh" : "sshd"}`;
export const restartUnits = (units: string): string => `systemctl daemon-reload && systemctl restart ${units}`;

/** The advice to run `statements`, and then one of the rendered files under sql/. */
export function runSql({ settings }: Installation, file: string, ...statements: string[]): string {
  const commands = [
    ...statements.map((statement) => `${sqlClient()} -e "${statement.replace(/["$\\]/g, "\\$&")}"`),
    shell`${sqlClient()} <${join(settings.siteDir, "sql", file)}`,
  ];
  return `As the database's administrator, run ${commandLine(...commands)}.`;
}
