// Checks the direction of imports: between packages, between the portal's features, and between files.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative } from "node:path";

/** A package may import only from the rows below its own. So the gate cannot reach the portal. */
const ROWS = [
  ["cli"],
  ["operator"],
  ["staff"],
  ["client"],
  ["portal"],
  ["auth-service", "authorized-keys", "shell", "hooks"],
  ["gate"],
  ["db", "repos"],
  ["core"],
];
/** These run on a teacher's or a backend's computer, and reach the server over HTTP only. */
const ONLY_IMPORTS = { staff: ["client", "core"], client: [] };
const PURE_BUILT_INS = ["node:async_hooks", "node:crypto"];

const root = process.argv[2] ?? "packages";
const rowOf = (name) => ROWS.findIndex((row) => row.includes(name));

/** Every import of every source file. `target` is the imported file, if it is one of ours. */
function readImports(name) {
  if (!existsSync(join(root, name, "src"))) return [];
  const files = readdirSync(join(root, name, "src"), { recursive: true }).filter((file) => /\.tsx?$/.test(file));
  return files
    .map((path) => join(name, "src", path))
    .flatMap((file) =>
      [...readFileSync(join(root, file), "utf8").matchAll(/\b(?:from|import)\s*\(?\s*"([^"\n]+)"/g)].map(
        ([, specifier]) => ({ name, file, specifier, target: resolve(file, specifier) }),
      ),
    );
}

function resolve(file, specifier) {
  if (specifier.startsWith(".")) return join(dirname(file), specifier);
  const [, name, path] = /^@coursegit\/([^/]+)\/?(.*)/.exec(specifier) ?? [];
  return name && join(name, "src", `${path}.ts`);
}

function faultOf({ name, specifier, target }) {
  if (specifier.startsWith(".")) return relative(name, target).startsWith("..") && "leaves its package";
  if (!target)
    return name === "core" && isBuiltin(specifier) && !PURE_BUILT_INS.includes(specifier) && "is I/O in core";
  const [imported] = target.split("/");
  if (rowOf(imported) <= rowOf(name)) return "does not point down the table";
  return ONLY_IMPORTS[name]?.includes(imported) === false && "is the server's code";
}

/** The portal's folder that holds the file. The files beside those folders wire the features together. */
function featureOf(file) {
  const [name, , first] = file.split("/");
  return name === "portal" ? `portal/${first}` : null;
}

/** Groups the files by `groupOf`, and describes each circle among the groups by the imports that make it. */
function circles(imports, groupOf) {
  const edges = new Map();
  for (const { file, target } of imports) {
    const [from, to] = [groupOf(file), target && groupOf(target)];
    if (from && to && from !== to) edges.set(from, (edges.get(from) ?? new Map()).set(to, `${file} imports ${target}`));
  }
  const found = [];
  const finished = new Set();
  function visit(group, path) {
    const start = path.findIndex((step) => step.group === group);
    if (start >= 0) return void found.push(path.slice(start).map((step) => `\n  ${step.by}`));
    if (finished.has(group)) return;
    for (const [next, by] of edges.get(group) ?? []) visit(next, [...path, { group, by }]);
    finished.add(group);
  }
  for (const group of edges.keys()) visit(group, []);
  return found.map((steps) => steps.join(""));
}

const packages = readdirSync(root);
const imports = packages.flatMap(readImports);
const faults = [
  ...packages.filter((name) => rowOf(name) < 0).map((name) => `${name} is not in the table`),
  ...imports.filter(faultOf).map((one) => `${join(root, one.file)}: ${one.specifier} ${faultOf(one)}`),
  ...circles(imports, featureOf).map((steps) => `A circle among features:${steps}`),
  ...circles(imports, (file) => file).map((steps) => `A circle among files:${steps}`),
];
console.log(faults.join("\n") || "Imports point one way.");
process.exitCode = faults.length > 0 ? 1 : 0;
