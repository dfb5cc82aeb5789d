// What is committed, installed the way that npm makes hardest: globally, from a git URL.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { ROOT } from "@coursegit/gate/process/installation";
import { gitClient } from "../support/git-client.js";
import { run, succeeded, until } from "../support/processes.js";

test("installed from a git URL, coursegit dev serves a clone and a push", async (t) => {
  const scratch = mkdtempSync(join(tmpdir(), "cg-url-"));
  let stop = () => {};
  t.after(async () => {
    await stop();
    rmSync(scratch, { recursive: true, force: true });
  });
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_config_.*prefix$/i.test(name)));
  const install = ["install", "--global", "--prefix", scratch, "--prefer-offline", `git+${pathToFileURL(ROOT)}`];
  succeeded(await run("npm", install, { cwd: scratch, env, timeout: 500_000 }));

  const dev = spawn(join(scratch, "bin/coursegit"), ["dev", "--empty"], {
    cwd: scratch,
    stdio: ["ignore", "ignore", "inherit"],
  });
  const ended = once(dev, "exit");
  stop = () => dev.kill() && ended;
  const infoFile = join(scratch, ".coursegit/stack.json");
  await until("the stack", () => existsSync(infoFile) || (dev.exitCode !== null && assert.fail("it ended")));
  const info = JSON.parse(readFileSync(infoFile, "utf8"));

  // A password needs argon2, the one dependency that is not in the bundle.
  const rows = {
    "users/ann": { password: "correct horse" },
    "repos/notes": { path: "notes" },
    "repos/notes/acl/ann": { access: "write" },
  };
  const headers = { authorization: `Bearer ${info.adminToken}`, "content-type": "application/json" };
  for (const [path, body] of Object.entries(rows)) {
    const response = await fetch(`${info.http}/api/v1/${path}`, { method: "PUT", headers, body: JSON.stringify(body) });
    assert.ok(response.ok, await response.text());
  }
  const ann = gitClient({ ...info, scratch }, "https", { name: "ann", secret: "correct horse" });
  assert.equal(await ann.push("notes"), await ann.head("notes"));
});
