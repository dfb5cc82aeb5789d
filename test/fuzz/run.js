// npm run fuzz -- --seconds N [--seed N]: the suite's own properties, for a time instead of a count.
import { spawnSync } from "node:child_process";
import { randomInt } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";

const core = (name) => `packages/core/src/${name}.test.js`;
/** A parser, its file, and how the names of its properties start. */
const TARGETS = [
  ["paths", core("names"), "whatever is accepted"],
  ["paths in URIs", core("http-request"), "whatever is accepted"],
  ["SSH commands", core("ssh-command"), "any text gives"],
  ["keys", core("keys/pasted-key"), "any text gives"],
  ["credentials", core("authorization-header"), "a damaged header"],
  ["hook input: refs", core("refs"), "no line is ever"],
  ["hook input: the pass", core("pass"), "a damaged pass"],
  ["launcher frames", core("launcher-protocol"), "a damaged frame"],
  ["launcher script", "test/fuzz/launcher.test.js", "any command", "a reply that is cut", "a damaged reply"],
  ["launcher sockets", "test/fuzz/sockets.test.js", "garbage"],
];

function options() {
  try {
    const { values } = parseArgs({ options: { seconds: { type: "string" }, seed: { type: "string" } } });
    const { seconds = "60", seed = String(randomInt(2 ** 31)) } = values;
    if (/^[1-9]\d{0,5}$/.test(seconds) && /^\d{1,10}$/.test(seed)) return { seconds, seed };
  } catch (error) {
    console.error(error.message);
  }
  console.error("Usage: npm run fuzz -- --seconds N [--seed N], with whole numbers.");
  process.exit(2);
}

const { seconds, seed } = options();
const share = seconds / TARGETS.flatMap(([, , ...names]) => names).length;
const dir = mkdtempSync(join(tmpdir(), "cg-fuzz-"));
const report = join(dir, "runs");
console.log(`seed ${seed}, ${seconds} s in all`);
for (const [parser, file, ...names] of TARGETS) {
  writeFileSync(report, "");
  const flags = ["--import", "tsx", "--test-reporter=spec", `--test-name-pattern=^(${names.join("|")})`];
  const { status, stdout, stderr } = spawnSync(process.execPath, [...flags, file], {
    env: { ...process.env, FUZZ_SEED: seed, FUZZ_SECONDS: String(share), FUZZ_REPORT: report },
    encoding: "utf8",
    // A parser that loops never gets back to the property's own clock.
    timeout: Math.ceil(share * names.length + 120) * 1000,
  });
  const counts = readFileSync(report, "utf8").split("\n").filter(Boolean);
  const runs = counts.reduce((sum, count) => sum + Number(count), 0);
  const passed = status === 0 && counts.length === names.length;
  console.log(`${parser.padEnd(22)}${runs.toLocaleString("en").padStart(12)} runs  ${passed ? "ok" : "FAILED"}`);
  if (passed) continue;
  console.error(`${counts.length} of ${names.length} properties ended.\n${stdout}${stderr}`);
  process.exitCode = 1;
}
rmSync(dir, { recursive: true });
