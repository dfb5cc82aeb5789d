/** Runs the doctor's checks. None of them changes a setting, a row or a repository. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { UsageError } from "@coursegit/core/command-failure";
import { describeFault } from "@coursegit/gate/logging/log";
import type { Services } from "@coursegit/gate/services";
import { checkAccounts } from "./accounts.ts";
import { type Check, type Finding, fault } from "./check.ts";
import { checkClock, checkColumns, checkMigrations, checkSync } from "./database.ts";
import { checkDeliveries } from "./deliveries.ts";
import { checkFcgiwrap } from "./fcgiwrap.ts";
import { checkFiles, checkGit, checkLauncher } from "./files.ts";
import { checkGrants } from "./grants.ts";
import { checkHttp } from "./http.ts";
import type { Installation } from "./installation.ts";
import { checkLargeFiles } from "./large-files.ts";
import { checkMirrors } from "./mirrors.ts";
import { checkNginx } from "./nginx.ts";
import { checkPermissions } from "./permissions.ts";
import { runSql } from "./remedies.ts";
import { checkRows } from "./rows.ts";
import { checkSshd } from "./sshd.ts";
import { checkDisk, checkFolders, checkOwners } from "./storage.ts";

export const CHECKS: Record<string, Check> = {
  accounts: checkAccounts,
  files: checkFiles,
  permissions: checkPermissions,
  launcher: checkLauncher,
  git: checkGit,
  nginx: checkNginx,
  fcgiwrap: checkFcgiwrap,
  http: checkHttp,
  sshd: checkSshd,
  migrations: checkMigrations,
  grants: checkGrants,
  columns: checkColumns,
  sync: checkSync,
  clock: checkClock,
  rows: checkRows,
  deliveries: checkDeliveries,
  mirrors: checkMirrors,
  folders: checkFolders,
  lfs: checkLargeFiles,
  owners: checkOwners,
  disk: checkDisk,
};

export interface DoctorOptions extends Pick<Installation, "settingsFile" | "nginxConfig" | "sshdConfig"> {
  only?: string[];
}

export interface CheckResult {
  check: string;
  findings: Finding[];
}

export async function examine(services: Services, { only, ...configs }: DoctorOptions = {}): Promise<CheckResult[]> {
  const known = Object.keys(CHECKS);
  const unknown = only?.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new UsageError(`There is no check ${unknown}. Choose from ${known.join(", ")}.`);
  const local = (name: string): string | undefined => [join(services.settings.siteDir, name)].find(existsSync);
  const installation: Installation = {
    ...services,
    isLocal: Boolean(local("local-nginx.conf")),
    settingsFile: configs.settingsFile,
    nginxConfig: configs.nginxConfig ?? local("local-nginx.conf"),
    sshdConfig: configs.sshdConfig ?? local("local-sshd.conf"),
  };

  const results: CheckResult[] = [];
  for (const [name, check] of Object.entries(CHECKS)) {
    if (only?.length && !only.includes(name)) continue;
    const findings: Finding[] = [];
    try {
      for await (const finding of check(installation)) {
        if (!findings.some(({ problem }) => problem === finding.problem)) findings.push(finding);
      }
    } catch (error) {
      const users = installation.isLocal
        ? ""
        : ` It may lack our users or their rights. ${runSql(installation, "users.sql")}`;
      const mend = `Run the doctor as root, and see that the database is up.${users}`;
      findings.push(fault(`This could not be checked: ${describeFault(error)}`, mend));
    }
    results.push({ check: name, findings });
  }
  return results;
}
