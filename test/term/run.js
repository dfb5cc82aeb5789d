// npm run term -- --seed N --steps 500. Prints each step, and fails at the first disagreement.
import { parseArgs } from "node:util";
import { simulateTerm } from "./term.js";

const number = (fallback) => ({ type: "string", default: String(fallback) });
const { values } = parseArgs({ options: { seed: number(1), steps: number(500) } });
const [seed, steps] = [values.seed, values.steps].map(Number);
if (![seed, steps].every(Number.isSafeInteger) || steps < 1) {
  console.error("--seed and --steps (1 or more) take whole numbers.");
  process.exit(2);
}
await simulateTerm({ seed, steps, say: console.log });
console.log(`The API, the pages and the manifest agreed with the model after each of ${steps} steps.`);
