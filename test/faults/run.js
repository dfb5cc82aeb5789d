// npm run faults -- --seed N --faults 200 --clients 8. Prints its result as JSON, and fails on any breach.
import { spawnSync } from "node:child_process";
import { parseArgs } from "node:util";
import { canMountPrivately, hasPrivateMounts, mountSmallDisk, PRIVATELY } from "./disk.js";

const number = (fallback) => ({ type: "string", default: String(fallback) });
const { values } = parseArgs({ options: { seed: number(1), faults: number(200), clients: number(8) } });
const [seed, faults, clients] = [values.seed, values.faults, values.clients].map(Number);
if (![seed, faults, clients].every(Number.isSafeInteger) || faults < 1 || clients < 2) {
  console.error("--seed, --faults (1 or more) and --clients (2 or more) take whole numbers.");
  process.exit(2);
}

if (!hasPrivateMounts() && canMountPrivately()) {
  const again = [...PRIVATELY.slice(1), process.execPath, ...process.execArgv, ...process.argv.slice(1)];
  process.exit(spawnSync("setpriv", ["--pdeathsig", "TERM", PRIVATELY[0], ...again], { stdio: "inherit" }).status ?? 1);
}

const { faultRun } = await import("./fault-run.js");
const disk = hasPrivateMounts() ? mountSmallDisk() : null;
if (!disk) console.error("This account cannot mount a small disk of its own, so the run fills no disk.");
const result = await faultRun({ seed, faults, clients, disk, say: console.error }).finally(() => disk?.remove());
console.log(JSON.stringify(result, null, 2));
process.exitCode = Object.values(result.breaches).flat().length > 0 ? 1 : 0;
