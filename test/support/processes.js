import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";

/** Resolves to {status, stdout, stderr}, whatever the status. */
export function run(program, args, { input, encoding = "utf8", ...options } = {}) {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { timeout: 300_000, killSignal: "SIGKILL", ...options });
    const [stdout, stderr] = [[], []];
    child.stdout.on("data", (chunk) => stdout.push(chunk));
    child.stderr.on("data", (chunk) => stderr.push(chunk));
    child.stdin.on("error", () => {}).end(input);
    child.on("error", reject).on("close", (status) => {
      const bytes = Buffer.concat(stdout);
      resolve({
        status,
        stdout: encoding ? bytes.toString(encoding) : bytes,
        stderr: Buffer.concat(stderr).toString(),
      });
    });
  });
}

/** Asserts that a program succeeded, and returns its result. */
export function succeeded(result) {
  assert.equal(result.status, 0, `${result.stdout}${result.stderr}`);
  return result;
}

/** Asserts that a program failed, and said why. */
export function refused(result, pattern) {
  assert.notEqual(result.status, 0, `it succeeded: ${result.stdout}${result.stderr}`);
  assert.match(result.stderr, pattern);
  return result;
}

/** Polls until `check` gives something truthy, and returns that. The limit only ends a test that would hang. */
export async function until(what, check, seconds = 120) {
  for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline; await sleep(50)) {
    const result = await check();
    if (result) return result;
  }
  assert.fail(`gave up waiting for ${what}`);
}
