// Starts the local stack on MySQL as the developers' page shows.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { blocksOf, restOfLine } from "../printed/excerpts.js";
import { run, succeeded, until } from "../support/processes.js";

test("npm start serves the sample course from MySQL", async (t) => {
  const home = mkdtempSync(join(tmpdir(), "cg-start-"));
  const { code } = blocksOf("docs/developers/testing.md").find(({ heading }) => heading === "The local stack");
  const child = spawn("sh", ["-c", `exec ${code.replace(".coursegit", home)}`]);
  const exited = once(child, "close");
  t.after(async () => {
    child.kill();
    await exited;
    rmSync(home, { recursive: true, force: true });
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  const isReady = () => output.includes("Stop with Ctrl-C") || (child.exitCode !== null && assert.fail(output));
  await until("the stack", isReady, 300);

  const env = { PATH: process.env.PATH, HOME: home };
  succeeded(await run("sh", ["-c", restOfLine(output, "git clone")], { cwd: home, env }));
  assert.ok(existsSync(join(home, "ann-https/line.js")));
  // MariaDB has no such file.
  assert.ok(existsSync(join(home, "on-mysql/database/mysql.ibd")));
});
