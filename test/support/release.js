// An earlier release, built from this repository's history and run as its users ran it.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { DIST, ROOT } from "@coursegit/gate/process/installation";
import { run, succeeded, until } from "./processes.js";
import { stackTools } from "./stack.js";

/** The commit of each format version: its migrations, its backup format and its repository folder. */
export const VERSION_1 = "4a91befa165c2c4fae9d93852f66ac0790a4ea39";

/** Runs that commit's `coursegit dev --empty`. After `stop()`, `dir` holds its data until `remove()`. */
export async function startRelease(commit) {
  const home = mkdtempSync(join(tmpdir(), "cg-release-"));
  const [source, dir] = [join(home, "source"), join(home, "state")];
  await build(commit, source);
  const program = join(source, "dist/coursegit.js");
  const child = spawn(process.execPath, [program, "dev", "--empty", "--dir", dir], { env: { PATH: process.env.PATH } });
  const exited = once(child, "close");
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  const infoFile = join(dir, "stack.json");
  await until("the old release", () => existsSync(infoFile) || (child.exitCode !== null && assert.fail(output)));

  const stack = stackTools(dir, JSON.parse(readFileSync(infoFile, "utf8")), { program });
  async function stop() {
    await stack.disconnect();
    child.kill();
    await exited;
  }
  /**
   * Installs today's build in the old one's place, and migrates. Nothing is rendered again: the old nginx, sshd,
   * launcher and hooks stay, and the old supervisor starts plain `coursegit serve`, as the old systemd unit would.
   */
  async function upgradeInPlace() {
    rmSync(dirname(program), { recursive: true });
    cpSync(DIST, dirname(program), { recursive: true });
    succeeded(await stack.cli(["migrate"]));
    const servicePid = () => JSON.parse(readFileSync(infoFile, "utf8")).pids.service;
    const oldService = servicePid();
    process.kill(oldService, "SIGTERM");
    await until("today's service", () => servicePid() !== oldService);
  }
  return Object.assign(stack, {
    stop,
    upgradeInPlace,
    remove: () => stop().then(() => rmSync(home, { recursive: true })),
  });
}

/** With today's libraries, but with its own packages. `ignore` is a development dependency only for this build. */
async function build(commit, source) {
  const modules = join(source, "node_modules");
  mkdirSync(join(modules, "@coursegit"), { recursive: true });
  const archive = succeeded(await run("git", ["archive", commit], { cwd: ROOT, encoding: null })).stdout;
  succeeded(await run("tar", ["-x"], { cwd: source, input: archive }));
  for (const name of readdirSync(join(ROOT, "node_modules"))) {
    if (name !== "@coursegit") symlinkSync(join(ROOT, "node_modules", name), join(modules, name));
  }
  for (const name of readdirSync(join(source, "packages"))) {
    symlinkSync(join(source, "packages", name), join(modules, "@coursegit", name));
  }
  succeeded(await run(process.execPath, ["infra/build.js"], { cwd: source }));
}
