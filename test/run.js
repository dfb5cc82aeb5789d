// Runs the test files that are named, or all. Each end-to-end file starts a stack of its own.
// With --mysql, every stack runs MySQL in place of MariaDB.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { startStack } from "@coursegit/operator/dev/stack";

const onMysql = process.argv.includes("--mysql");
const options = process.argv.slice(2).filter((argument) => argument.startsWith("--") && argument !== "--mysql");
const named = process.argv.slice(2).filter((argument) => !argument.startsWith("--"));
// Galera is part of MariaDB.
const otherServersTests = onMysql ? "test/database/gateways.test.js" : "test/mysql/";
const all = ["packages", "test"]
  .flatMap((top) => readdirSync(top, { recursive: true }).map((file) => `${top}/${file}`))
  .filter((file) => file.endsWith(".test.js") && !file.includes("node_modules") && !file.startsWith(otherServersTests));
const files = named.length > 0 ? named : all;
const flags = ["--import", "tsx", "--test", "--test-reporter=spec", "--test-timeout=600000"];
const concurrency = `--test-concurrency=${Math.min(availableParallelism() + 2, 8)}`;

const env = { ...process.env };
if (onMysql) {
  const stdio = ["ignore", "pipe", "inherit"];
  env.TEST_MYSQL ||= execFileSync("sh", ["infra/fetch-mysql.sh"], { encoding: "utf8", stdio }).trim();
}

const dir = mkdtempSync(join(tmpdir(), "cg-first-"));
try {
  // Making the database is most of a stack's start. A run of many files makes one, which the others copy.
  const variable = env.TEST_MYSQL ? "TEST_MYSQL_DATABASE_FOLDER" : "TEST_DATABASE_FOLDER";
  if (files.length > 3 && !env[variable]) {
    await (await startStack({ dir, mysql: env.TEST_MYSQL, env: { PATH: process.env.PATH } })).stop();
    env[variable] = join(dir, "database");
  }
  const args = [...flags, concurrency, ...options, ...files];
  const [status] = await once(spawn(process.execPath, args, { env, stdio: "inherit" }), "exit");
  process.exitCode = status ?? 1;
} finally {
  rmSync(dir, { recursive: true, force: true });
}
