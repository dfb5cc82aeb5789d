// Runs the test files that are named, or all. Each end-to-end file starts a stack of its own.
import { spawn } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";

const options = process.argv.slice(2).filter((argument) => argument.startsWith("--"));
const named = process.argv.slice(2).filter((argument) => !argument.startsWith("--"));
const all = ["packages", "test"].flatMap((top) =>
  readdirSync(top, { recursive: true })
    .filter((file) => file.endsWith(".test.js") && !file.includes("node_modules"))
    .map((file) => `${top}/${file}`),
);
const flags = ["--import", "tsx", "--test", "--test-reporter=spec", "--test-timeout=600000"];
const concurrency = `--test-concurrency=${Math.min(availableParallelism() + 1, 8)}`;
spawn(process.execPath, [...flags, concurrency, ...options, ...(named.length > 0 ? named : all)], {
  stdio: "inherit",
}).on("exit", (status) => {
  process.exitCode = status ?? 1;
});
