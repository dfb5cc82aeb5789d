// Imports point down this table only. A package may not import one from its own row, or reach into one by path.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative } from "node:path";

const ROWS = [
  ["cli"],
  ["authorized-keys", "shell", "hooks"],
  ["auth-service", "api", "web"],
  ["operations"],
  ["db", "repos"],
  ["core"],
];
const PURE_BUILT_INS = ["node:async_hooks", "node:crypto"];

const root = process.argv[2] ?? "packages";
const rowOf = (name) => ROWS.findIndex((row) => row.includes(name));

function faultOf(name, file, specifier) {
  if (specifier.startsWith(".")) {
    return relative(join(root, name), join(dirname(file), specifier)).startsWith("..") && "leaves its package";
  }
  const [, target] = /^@coursegit\/([^/]+)/.exec(specifier) ?? [];
  if (target) return rowOf(target) <= rowOf(name) && "does not point down the table";
  return name === "core" && isBuiltin(specifier) && !PURE_BUILT_INS.includes(specifier) && "is I/O in core";
}

const faults = [];
for (const name of readdirSync(root)) {
  if (rowOf(name) < 0) faults.push(`${name} is not in the table`);
  if (!existsSync(join(root, name, "src"))) continue;
  const files = readdirSync(join(root, name, "src"), { recursive: true }).filter((file) => /\.tsx?$/.test(file));
  for (const file of files.map((path) => join(root, name, "src", path))) {
    for (const [, specifier] of readFileSync(file, "utf8").matchAll(/\b(?:from|import)\s*\(?\s*"([^"\n]+)"/g)) {
      const fault = faultOf(name, file, specifier);
      if (fault) faults.push(`${file}: ${specifier} ${fault}`);
    }
  }
}
console.log(faults.join("\n") || "Imports point down the table.");
process.exitCode = faults.length > 0 ? 1 : 0;
