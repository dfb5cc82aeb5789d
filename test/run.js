// Runs the test files that are named, or else all but the long runs. With --long, it runs those. Each end-to-end file
// starts a stack of its own. With --mysql, every stack runs MySQL in place of MariaDB.
// With --enable-source-maps, stack traces name the source.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startStack } from "@coursegit/operator/dev/stack";
import { compileSources } from "./support/compiled.js";

/** Simulations, matrices of cases and whole installations. With them, `.ci/run` would take too long on two cores. */
const LONG_RUNS = [
  "test/clients/matrix.test.js",
  "test/database/gateways.test.js",
  "test/faults/short.test.js",
  "test/faults/steps.test.js",
  "test/limits/capped.test.js",
  "test/operator/git-url.test.js",
  "test/operator/import-gitolite.test.js",
  "test/operator/local-stack.test.js",
  "test/operator/remedies.test.js",
  "test/pushes/push-races.test.js",
  "test/starter/withdrawing.test.js",
  "test/term/short.test.js",
];

const long = process.argv.includes("--long");
const onMysql = process.argv.includes("--mysql");
const options = process.argv
  .slice(2)
  .filter((argument) => argument.startsWith("--") && !["--mysql", "--long"].includes(argument));
const patterns = options.filter((option) => option.startsWith("--test-name-pattern="));
const nodeFlags = options.filter((option) => !patterns.includes(option));
const named = process.argv.slice(2).filter((argument) => !argument.startsWith("--"));
// Galera is part of MariaDB.
const otherServersTests = onMysql ? "test/database/gateways.test.js" : "test/mysql/";
const scripts = ["packages", "test"]
  .flatMap((top) => readdirSync(top, { recursive: true }).map((file) => `${top}/${file}`))
  .filter((file) => file.endsWith(".js") && !file.includes("node_modules"));
const all = scripts.filter((file) => file.endsWith(".test.js") && !file.startsWith(otherServersTests));
const files = named.length > 0 ? named : all.filter((file) => LONG_RUNS.includes(file) === long);

const env = { ...process.env };
if (onMysql) {
  const stdio = ["ignore", "pipe", "inherit"];
  env.TEST_MYSQL ||= execFileSync("sh", ["infra/fetch-mysql.sh"], { encoding: "utf8", stdio }).trim();
}

const dir = mkdtempSync(join(tmpdir(), "cg-first-"));
mkdirSync("node_modules/.cache", { recursive: true });
const compiled = mkdtempSync("node_modules/.cache/tests-");
try {
  const flags = await compileSources(scripts, compiled);
  // Making the database is most of a stack's start. A run of many files makes one, which the others copy.
  const variable = env.TEST_MYSQL ? "TEST_MYSQL_DATABASE_FOLDER" : "TEST_DATABASE_FOLDER";
  if (files.length > 3 && !env[variable]) {
    await (await startStack({ dir, mysql: env.TEST_MYSQL, env: { PATH: process.env.PATH } })).stop();
    env[variable] = join(dir, "database");
  }
  const args = [...flags, ...nodeFlags, "test/support/run-files.js", ...patterns, ...files];
  const [status] = await once(spawn(process.execPath, args, { env, stdio: "inherit" }), "exit");
  process.exitCode = status ?? 1;
} finally {
  for (const folder of [dir, compiled]) rmSync(folder, { recursive: true, force: true });
}
