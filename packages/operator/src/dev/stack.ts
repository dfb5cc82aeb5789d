/** The local stack: the database, the gate, the portal, fcgiwrap, nginx and sshd, on loopback, as the invoking user. */
import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { userInfo } from "node:os";
import { join, resolve } from "node:path";
import { UsageError } from "@coursegit/core/command-failure";
import { hashToken } from "@coursegit/core/secrets";
import { type Settings, urlPrefix } from "@coursegit/core/settings";
import { SAFE_PATH, SAFE_PATH_RULE } from "@coursegit/core/settings-schema";
import { migrate } from "@coursegit/db/migrations";
import { MIGRATIONS } from "@coursegit/gate/process/installation";
import { loadSettings, readSettingsFile } from "@coursegit/gate/process/settings-file";
import { sharedFiles } from "../site/files.ts";
import { writeSiteFile } from "../site/render.ts";
import { fill, type Values, writeWhole } from "../site/templates.ts";
import { siteValues } from "../site/values.ts";
import { ADMINISTRATOR, databaseServer, setUpDatabase } from "./database.ts";
import { type PartName, stackParts } from "./parts.ts";
import { holdPort } from "./ports.ts";
import {
  lockFolder,
  makeCertificate,
  makeRunDir,
  makeSshKey,
  readSavedState,
  type SavedState,
  writeSavedState,
} from "./state.ts";
import { type Supervised, supervise } from "./supervisor.ts";

/** What `stack.json` holds. */
export interface StackInfo {
  http: string;
  https: string;
  caFile: string;
  ssh: string;
  knownHostsFile: string;
  adminToken: string;
  databaseSocket: string;
  databaseName: string;
  databaseUser: string;
  databasePassword: string;
  repoRoot: string;
  settingsFile: string;
  pids: Record<string, number | undefined>;
}

export interface Stack {
  dir: string;
  settings: Settings;
  parts: Record<PartName, Supervised>;
  info(): StackInfo;
  stop(): Promise<void>;
}

export interface StackOptions {
  dir: string;
  /** Tried first, unless the folder remembers others. */
  ports?: SavedState["ports"];
  env?: NodeJS.ProcessEnv;
  /** The folder under which a MySQL is installed. Without one, the database is MariaDB. */
  mysql?: string;
  /** Makes it one gateway of several: it uses these, and starts no database of its own. */
  shared?: Pick<Settings, "database" | "repoRoot">;
  /** Runs when the database is ready, and before anything is served. */
  fillDatabase?(stack: Stack): Promise<void>;
  /** A part has died and was started again. `error` is set if that failed, and another try follows. */
  onRestart?(name: PartName, error?: unknown): void;
}

export async function startStack({ env = process.env, ...options }: StackOptions): Promise<Stack> {
  const dir = resolve(options.dir);
  if (!SAFE_PATH.test(dir)) throw new UsageError(`${dir} ${SAFE_PATH_RULE}. Choose another folder with --dir.`);
  const database = databaseServer(options.mysql);
  mkdirSync(dir, { recursive: true, mode: 0o700 });
  const unlock = await lockFolder(dir);
  const infoFile = join(dir, "stack.json");
  const runDir = makeRunDir(dir);
  const parts = {} as Stack["parts"];

  async function stop(): Promise<void> {
    rmSync(infoFile, { force: true });
    for (const part of Object.values(parts).reverse()) await part.stop();
    rmSync(runDir, { recursive: true, force: true });
    unlock();
  }

  try {
    rmSync(infoFile, { force: true });
    const before = readSavedState(dir);
    const wish = before.ports ?? options.ports;
    const [http, https, ssh] = [await holdPort(wish?.http), await holdPort(wish?.https), await holdPort(wish?.ssh)];
    const kept = { ...before, ports: { http: http.port, https: https.port, ssh: ssh.port } };
    writeSavedState(dir, kept);
    const settings = writeSettings(dir, runDir, kept, env, options.shared);
    const { http_backend } = prepareFiles(dir, settings, kept);

    const info = (): StackInfo => describe(dir, settings, kept, parts);
    const writeInfo = (): void => writeWhole(infoFile, `${JSON.stringify(info(), null, 2)}\n`, 0o600);
    const stack = { dir, settings, parts, info, stop };
    for (const [name, part] of Object.entries(stackParts(dir, settings, http_backend, database, env))) {
      parts[name as PartName] = supervise(name, part, (error) => {
        if (!error && existsSync(infoFile)) writeInfo();
        options.onRestart?.(name as PartName, error);
      });
    }

    if (options.shared) await migrate(settings.database, MIGRATIONS);
    else {
      database.prepare(join(dir, "database"));
      await parts.database.start();
      await setUpDatabase(settings);
    }
    await options.fillDatabase?.(stack);
    await startTogether([parts.service, parts.portal]);
    await parts.fcgiwrap.start();
    for (const held of [http, https, ssh]) held.release();
    await parts.nginx.start();
    await parts.sshd.start();
    writeInfo();
    return stack;
  } catch (error) {
    await stop();
    throw error;
  }
}

/** Waits for all even if one fails, so that none is still starting when the stack is stopped. */
async function startTogether(parts: Supervised[]): Promise<void> {
  const results = await Promise.allSettled(parts.map((part) => part.start()));
  for (const result of results) if (result.status === "rejected") throw result.reason;
}

/** The stack owns these keys. Any others that someone has added to the file stay. */
function writeSettings(
  dir: string,
  runDir: string,
  kept: Required<SavedState>,
  env: NodeJS.ProcessEnv,
  shared: StackOptions["shared"],
): Settings {
  const file = join(dir, "settings.json");
  const existing = existsSync(file) ? readSettingsFile(file) : {};
  const settings = {
    ...existing,
    database: {
      ...(existing.database as object),
      socket: join(runDir, "database.sock"),
      password: kept.databasePassword,
      keys: { password: kept.databasePassword },
      migration: { password: kept.databasePassword },
    },
    repoRoot: join(dir, "repos"),
    siteDir: join(dir, "site"),
    runDir,
    // Only its path is kept, so that a URL prefix can be tried.
    httpUrl: `https://127.0.0.1:${kept.ports.https}${existing.httpUrl ? urlPrefix({ httpUrl: String(existing.httpUrl) }) : ""}`,
    sshUrl: `ssh://${userInfo().username}@127.0.0.1:${kept.ports.ssh}`,
    adminTokenHash: hashToken(kept.adminToken),
    ...shared,
    accounts: { keys: userInfo().username, nginx: userInfo().username },
    accessLog: join(dir, "logs/access.log"),
  };
  writeWhole(file, `${JSON.stringify(settings, null, 2)}\n`, 0o600);
  return loadSettings(file, env);
}

function prepareFiles(dir: string, settings: Settings, { ports }: Required<SavedState>) {
  for (const folder of ["repos", "logs", "tmp"]) mkdirSync(join(dir, folder), { recursive: true, mode: 0o700 });
  makeCertificate(dir);
  makeSshKey(join(dir, "ssh_host_key"), "");
  writeWhole(
    join(dir, "known_hosts"),
    `[127.0.0.1]:${ports.ssh} ${readFileSync(join(dir, "ssh_host_key.pub"), "utf8")}`,
  );

  const { username, uid } = userInfo();
  const site = siteValues(settings);
  const values: Values = {
    ...site,
    administrator: ADMINISTRATOR,
    state_dir: dir,
    http_port: ports.http,
    https_port: ports.https,
    ssh_port: ports.ssh,
    // Started by root, nginx would run its workers as nobody, who cannot reach the sockets.
    user_directive: uid === 0 ? `user ${username};` : "",
    use_pam: uid === 0 && readFileSync("/etc/shadow", "utf8").includes(`${username}:!`) ? "yes" : "no",
  };
  for (const file of sharedFiles(settings)) writeSiteFile(settings, file);
  writeWhole(join(settings.siteDir, "local-nginx.conf"), fill("nginx/local.conf", values));
  writeWhole(join(settings.siteDir, "local-sshd.conf"), fill("sshd/local.conf", values));
  writeWhole(join(settings.siteDir, "local.sql"), fill("infra/sql/local.sql", values), 0o600);
  return site;
}

function describe(dir: string, settings: Settings, kept: Required<SavedState>, parts: Stack["parts"]): StackInfo {
  return {
    http: `http://127.0.0.1:${kept.ports.http}${urlPrefix(settings)}`,
    https: settings.httpUrl,
    caFile: join(dir, "tls.crt"),
    ssh: settings.sshUrl,
    knownHostsFile: join(dir, "known_hosts"),
    adminToken: kept.adminToken,
    databaseSocket: settings.database.socket ?? "",
    databaseName: settings.database.name,
    databaseUser: settings.database.socket ? ADMINISTRATOR : settings.database.user,
    databasePassword: settings.database.password,
    repoRoot: settings.repoRoot,
    settingsFile: join(dir, "settings.json"),
    pids: Object.fromEntries(Object.entries(parts).map(([name, part]) => [name, part.pid])),
  };
}
