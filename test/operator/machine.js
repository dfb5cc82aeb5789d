// A private machine on which to follow the operator's guide. machine.sh says what it has.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after } from "node:test";
import { ROOT } from "@coursegit/gate/process/installation";
import { run, succeeded, until } from "../support/processes.js";

const ENV = {
  PATH: `/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:${dirname(process.execPath)}`,
  CURL_CA_BUNDLE: "/etc/ssl/certs/uni.pem",
  NODE_EXTRA_CA_CERTS: "/etc/ssl/certs/uni.pem",
};

/** The client of the machine's database. */
export const SQL_CLIENT = process.env.TEST_MYSQL ? "mysql" : "mariadb";

export async function useMachine() {
  assert.equal(process.getuid(), 0, "This test makes accounts in namespaces of its own, so it must run as root.");
  const dir = mkdtempSync(join(tmpdir(), "cg-machine-"));
  const namespaces = ["--mount", "--net", "--pid", "--fork", "--kill-child", "--mount-proc"];
  const holder = spawn("unshare", [...namespaces, "sh", join(ROOT, "test/operator/machine.sh")], {
    cwd: dir,
    env: { ...ENV, TEST_MYSQL: process.env.TEST_MYSQL },
  });
  const ended = once(holder, "exit");
  after(async () => {
    holder.stdin.end();
    await ended;
  });
  // Not in after(), which is skipped if the guide fails before the first test.
  process.on("exit", () => rmSync(dir, { recursive: true, force: true }));
  let output = "";
  for (const stream of [holder.stdout, holder.stderr]) stream.on("data", (chunk) => (output += chunk));
  await Promise.all([
    until("the machine", () => output.includes("ready\n") || (holder.exitCode !== null && assert.fail(output))),
    pack(dir),
  ]);

  const ns = `/proc/${holder.pid}/ns`;
  const enter = (flags, script, options) =>
    run(
      "nsenter",
      [`--mount=${ns}/mnt`, `--pid=${ns}/pid_for_children`, ...flags, "sh", "-ec", `cd ${dir}\n${script}`],
      options,
    );
  const attempt = (script, { env, input } = {}) =>
    enter([`--net=${ns}/net`], script, { env: { ...env, ...ENV }, input });
  return {
    dir,
    attempt,
    sh: async (script, options) => succeeded(await attempt(script, options)).stdout.trim(),
    /** With the real machine's network, for whatever npm lacks in its cache. */
    online(script) {
      const npm = { npm_config_prefix: "/usr/local", npm_config_prefer_offline: "true" };
      return enter([], script, { env: { ...process.env, PATH: ENV.PATH, ...npm } });
    },
  };
}

/** From a copy without the build script, because other tests are running from the checkout's dist/. */
async function pack(into) {
  const copy = join(into, "checkout");
  const { files } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  for (const path of ["package.json", ...files.filter((entry) => !entry.startsWith("!"))]) {
    cpSync(join(ROOT, path), join(copy, path), { recursive: true });
  }
  writeFileSync(join(copy, "infra/prepare.js"), "");
  succeeded(await run("npm", ["pack", "--ignore-scripts", "--pack-destination", into], { cwd: copy }));
  rmSync(copy, { recursive: true });
}

/** The code blocks of one section of a page under docs/, joined, by their language. */
export function guide(page) {
  const sections = readFileSync(join(ROOT, "docs", page), "utf8")
    .split(/^## /m)
    .slice(1);
  return Object.fromEntries(
    sections.map((section) => {
      const blocks = {};
      for (const [, language, code] of section.matchAll(/^```(\w+)\n(.*?)^```$/gms)) {
        blocks[language] = (blocks[language] ?? "") + code;
      }
      return [section.slice(0, section.indexOf("\n")), blocks];
    }),
  );
}
