// Runs the test files that are named, or all. Each end-to-end file starts a stack of its own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { startStack } from "@coursegit/cli/dev/stack";

const options = process.argv.slice(2).filter((argument) => argument.startsWith("--"));
const named = process.argv.slice(2).filter((argument) => !argument.startsWith("--"));
const all = ["packages", "test"].flatMap((top) =>
  readdirSync(top, { recursive: true })
    .filter((file) => file.endsWith(".test.js") && !file.includes("node_modules"))
    .map((file) => `${top}/${file}`),
);
const flags = ["--import", "tsx", "--test", "--test-reporter=spec", "--test-timeout=600000"];
const concurrency = `--test-concurrency=${Math.min(availableParallelism() + 2, 8)}`;

const dir = mkdtempSync(join(tmpdir(), "cg-first-"));
try {
  const env = { ...process.env };
  // Making the database is most of a stack's start. A whole run makes one, which the others copy.
  if (named.length === 0) {
    await (await startStack({ dir, env: { PATH: process.env.PATH } })).stop();
    env.TEST_DATABASE_FOLDER = join(dir, "database");
  }
  const args = [...flags, concurrency, ...options, ...(named.length > 0 ? named : all)];
  const [status] = await once(spawn(process.execPath, args, { env, stdio: "inherit" }), "exit");
  process.exitCode = status ?? 1;
} finally {
  rmSync(dir, { recursive: true, force: true });
}
