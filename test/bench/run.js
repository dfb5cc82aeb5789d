// Measures coursegit beside gitolite and beside the floor. docs/operators/performance.md has the method.
import { writeFileSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { columns } from "@coursegit/core/text";
import { authRate } from "./auth-rate.js";
import { httpsLatency, largeTransfers, sshLatency } from "./latency.js";
import { lfsTransfers } from "./lfs.js";
import { provisioning } from "./provisioning.js";
import { rush } from "./rush.js";
import { staffWork } from "./staff.js";

const SUITES = {
  ssh: sshLatency,
  https: httpsLatency,
  large: largeTransfers,
  lfs: lfsTransfers,
  auth: authRate,
  provisioning,
  rush,
  staff: staffWork,
};
const USAGE = `usage: npm run bench -- [--only ${Object.keys(SUITES).join(",")}] [--scale 0.1] [--json FILE]`;

const options = { only: { type: "string" }, json: { type: "string" }, scale: { type: "string", default: "1" } };
const { values } = parseArgs({ options });
const chosen = values.only?.split(",") ?? Object.keys(SUITES);
const scale = Number(values.scale);
if (!chosen.every((name) => name in SUITES) || !(scale > 0)) {
  console.error(USAGE);
  process.exit(2);
}

const rounded = (value) => (value === undefined ? "" : String(Number(value.toPrecision(3))));
const machine = `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`;
const results = [];
console.log(machine + (scale === 1 ? "" : `. Sizes and rounds are scaled by ${scale}.`));

for (const name of chosen) {
  const cleanUps = [];
  const bench = { size: (full) => Math.max(1, Math.round(full * scale)), after: (cleanUp) => cleanUps.push(cleanUp) };
  try {
    const rows = await SUITES[name](bench);
    results.push(...rows);
    const table = rows.map((row) => [
      row.work,
      `${rounded(row.ours)} ${row.unit}`,
      row.against ? `${row.against} ${rounded(row.theirs)} ${row.unit}` : "",
      rounded(row.ratio),
      rounded(row.ratio99),
      row.target ? `${row.target}: ${row.met ? "met" : "MISSED"}` : "",
    ]);
    console.log(`\n${columns([[name, "coursegit", "against", "ratio", "at p99", "target"], ...table]).join("\n")}`);
  } finally {
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
  }
  if (values.json) writeFileSync(values.json, `${JSON.stringify({ machine, scale, results }, null, 2)}\n`);
}
