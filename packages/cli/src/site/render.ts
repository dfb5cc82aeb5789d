/** Renders what nginx, sshd and git read, for the local stack and for production alike. */
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { type Settings, urlPrefix } from "@coursegit/core/settings";
import { HOOKS } from "@coursegit/operations/git-environment";
import { SYSTEM_PATH } from "@coursegit/repos/git";
import { UsageError } from "../failure.ts";
import { DIST } from "../installation.ts";
import { SAFE_PATH, SAFE_PATH_RULE } from "../settings.ts";
import { fill, type Values, writeWhole } from "./templates.ts";

export interface Accounts {
  /** Owns the repositories. The service, fcgiwrap and SSH sessions run as it. */
  git: string;
  /** Runs sshd's key look-up. */
  keys: string;
}

export function siteValues(settings: Settings, accounts: Accounts) {
  for (const path of [DIST, process.execPath]) {
    if (!SAFE_PATH.test(path)) throw new UsageError(`${path} ${SAFE_PATH_RULE}. Install it elsewhere.`);
  }
  const gitPrograms = execFileSync("git", ["--exec-path"], { env: { PATH: SYSTEM_PATH }, encoding: "utf8" }).trim();
  return {
    repo_root: settings.repoRoot,
    site_dir: settings.siteDir,
    run_dir: settings.runDir,
    prefix: urlPrefix(settings),
    max_push_bytes: settings.maxPushBytes,
    git_user: accounts.git,
    keys_user: accounts.keys,
    node: process.execPath,
    dist_dir: DIST,
    http_backend: join(gitPrograms, "git-http-backend"),
  };
}

export function renderSite(settings: Settings, values: Values): void {
  const write = (name: string, text: string, mode?: number): void =>
    writeWhole(join(settings.siteDir, name), text, mode);
  mkdirSync(join(settings.siteDir, "hooks"), { recursive: true });
  const launcher = fill("sshd/launcher.sh", values);
  for (const name of ["launcher", ...HOOKS.map((hook) => `hooks/${hook}`)]) write(name, launcher, 0o755);
  write("gitconfig", fill("infra/gitconfig", values));
  write("sshd.conf", fill("sshd/coursegit.conf", values));
  write("nginx-upstreams.conf", fill("nginx/upstreams.conf", values));
  write("nginx-locations.conf", fill("nginx/locations.conf", values));
  // sshd and git give the CLIs no environment, and validating would slow each start. So they get the finished settings.
  write("git.json", JSON.stringify(settings), 0o600);
  write("keys.json", JSON.stringify({ database: settings.database, siteDir: settings.siteDir }), 0o600);
}
