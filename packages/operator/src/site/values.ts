/** The templates' variables. docs/operators/templates.md lists them. */
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { UsageError } from "@coursegit/core/command-failure";
import { gitAccount, type Settings, urlPrefix } from "@coursegit/core/settings";
import { SAFE_PATH, SAFE_PATH_RULE } from "@coursegit/core/settings-schema";
import { DIST } from "@coursegit/gate/process/installation";
import { SYSTEM_PATH } from "@coursegit/repos/git";
import { penaltiesLine } from "./sshd-penalties.ts";
import { fill } from "./templates.ts";

const sqlText = (text = ""): string => text.replace(/['\\]/g, "$&$&");

/** The host in the name of each database user. */
export const databaseClient = ({ database }: Settings): string => (database.socket ? "localhost" : "%");

export function siteValues(settings: Settings) {
  for (const path of [DIST, process.execPath]) {
    if (!SAFE_PATH.test(path)) throw new UsageError(`${path} ${SAFE_PATH_RULE}. Install it elsewhere.`);
  }
  const gitPrograms = execFileSync("git", ["--exec-path"], { env: { PATH: SYSTEM_PATH }, encoding: "utf8" }).trim();
  const { database, accounts, tls } = settings;
  const url = new URL(settings.httpUrl);
  const values = {
    repo_root: settings.repoRoot,
    site_dir: settings.siteDir,
    run_dir: settings.runDir,
    access_log: settings.accessLog,
    prefix: urlPrefix(settings),
    server_name: url.hostname,
    https_port: url.port || 443,
    tls_certificate: tls?.certificate ?? "",
    tls_key: tls?.key ?? "",
    max_push_bytes: settings.maxPushBytes,
    git_workers: settings.gitWorkers,
    git_user: gitAccount(settings),
    keys_user: accounts.keys,
    nginx_user: accounts.nginx,
    node: process.execPath,
    dist_dir: DIST,
    http_backend: join(gitPrograms, "git-http-backend"),
    sshd_penalties: penaltiesLine(),
    database_name: database.name,
    database_client: databaseClient(settings),
    database_user: database.user,
    database_password: sqlText(database.password),
    keys_database_user: database.keys?.user ?? "",
    keys_database_password: sqlText(database.keys?.password),
    migration_database_user: database.migration?.user ?? "",
    migration_database_password: sqlText(database.migration?.password),
  };
  return { ...values, sandbox: fill("infra/systemd/sandbox.conf", values).trimEnd() };
}
