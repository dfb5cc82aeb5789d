/** The local stack's private database: MariaDB, or a MySQL that the user names. */
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { UsageError } from "@coursegit/core/command-failure";
import type { DatabaseSettings, Settings } from "@coursegit/core/settings";
import { migrate } from "@coursegit/db/migrations";
import { runScript } from "@coursegit/db/script";
import { MIGRATIONS } from "@coursegit/gate/process/installation";
import { fill } from "../site/templates.ts";
import { siteValues } from "../site/values.ts";
import { findProgram, runTool } from "./state.ts";

export const ADMINISTRATOR = "coursegit_admin";

export interface DatabaseServer {
  /** The program, and the options that every start of it needs. */
  argv: string[];
  /** Makes the data folder if there is none. */
  prepare(dataDir: string): void;
}

const COMMON_OPTIONS = [
  // A commit is on disk before it is acknowledged.
  "--innodb-flush-log-at-trx-commit=1",
  ...(process.getuid?.() === 0 ? ["--user=root"] : []),
];
// mariadb-install-db cannot quote a path with a space in it, so it is given none.
// A server that starts removes every temporary table in its tmpdir, so no two may share one.
const IN_THIS_FOLDER = ["--datadir=/proc/self/cwd", "--tmpdir=/proc/self/cwd"];
/** Every data folder of MySQL's has this file, and none of MariaDB's. */
const MYSQL_MARK = "mysql.ibd";

/** `mysql` is the folder under which a MySQL is installed. */
export function databaseServer(mysql?: string): DatabaseServer {
  return mysql ? mysqlServer(resolve(mysql)) : mariadbServer();
}

function mariadbServer(): DatabaseServer {
  const options = ["--no-defaults", "--innodb-log-file-size=32M", ...COMMON_OPTIONS];
  return {
    argv: [findProgram("mariadbd"), ...options],
    prepare(dataDir) {
      if (existsSync(join(dataDir, MYSQL_MARK))) {
        throw new UsageError(`${dataDir} was made by MySQL. Add --mysql, or choose another folder with --dir.`);
      }
      makeFolder(dataDir, "mariadb-install-db", [...options, "--skip-test-db", "--skip-name-resolve"]);
    },
  };
}

function mysqlServer(folder: string): DatabaseServer {
  const program = ["bin/mysqld", "sbin/mysqld"].map((name) => join(folder, name)).find(existsSync);
  // MariaDB installs itself under MySQL's name too.
  if (!program || /mariadb/i.test(runTool(program, ["--version"]).replace(program, ""))) {
    throw new UsageError(
      `${folder} has no MySQL as bin/mysqld or sbin/mysqld. In a checkout, sh infra/fetch-mysql.sh fetches one.`,
    );
  }
  const options = ["--no-defaults", "--innodb-redo-log-capacity=32M", ...COMMON_OPTIONS];
  return {
    // The X protocol would open a port, and a socket in /tmp.
    argv: [program, ...options, "--mysqlx=OFF"],
    prepare(dataDir) {
      if (existsSync(dataDir) && !existsSync(join(dataDir, MYSQL_MARK))) {
        throw new UsageError(`${dataDir} was made by MariaDB. Leave --mysql out, or choose another folder with --dir.`);
      }
      makeFolder(dataDir, program, [...options, "--initialize-insecure"]);
    },
  };
}

/**
 * Builds the data folder under another name and then renames it, so that an interrupted first start leaves no half-made
 * database.
 */
function makeFolder(dataDir: string, program: string, options: string[]): void {
  if (existsSync(dataDir)) return;
  const draft = `${dataDir}.new`;
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(draft, { mode: 0o700 });
  runTool(program, [...options, ...IN_THIS_FOLDER], draft);
  renameSync(draft, dataDir);
}

export function administratorLogin(database: DatabaseSettings): DatabaseSettings {
  return { ...database, user: ADMINISTRATOR };
}

/** The steps of the install guide, so that the stack runs on the grants of a real server. */
export async function setUpDatabase(settings: Settings): Promise<void> {
  const run = (file: string) => runScript(administratorLogin(settings.database), fill(file, siteValues(settings)));
  await run("infra/sql/users.sql");
  await migrate(settings.database, MIGRATIONS);
  await run("infra/sql/keys.sql");
}
