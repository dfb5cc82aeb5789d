// Bundles the command, the gate, and each of the CLIs that sshd and git start, into dist/.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const clis = ["authorized-keys", "shell", "hooks"];
const common = { bundle: true, platform: "node", target: "node20.19", outdir: "dist", logLevel: "warning" };

const leaveOut = (name, filter) => ({
  name,
  setup: (bundler) => bundler.onLoad({ filter }, () => ({ contents: "module.exports = {};" })),
});

// mysql2's legacy character sets and cloud certificates. Our connections use neither.
const unusedData = leaveOut(
  "unused-data",
  /iconv-lite\/encodings\/(dbcs|sbcs)-data(-generated)?\.js$|aws-ssl-profiles/,
);
// The gate has only counters and histograms, and the rest of prom-client would take memory in it.
const onlyCounting = leaveOut(
  "only-counting",
  /prom-client\/lib\/(cluster|defaultMetrics|pushgateway|summary|metricAggregators)\.js$/,
);

// A CLI lives for one request, so loading is most of its time. This spares it what a request seldom or never needs.
const quickStart = {
  name: "quick-start",
  setup(bundler) {
    const seldom = /^(tls|(node:)?zlib|node:child_process|luxon)$|\/constants\/errors(\.js)?$/;
    bundler.onResolve({ filter: seldom }, ({ path, resolveDir, namespace }) =>
      namespace === "later" ? undefined : { path, namespace: "later", pluginData: resolveDir },
    );
    bundler.onLoad({ filter: /./, namespace: "later" }, ({ path, pluginData }) => {
      const proxy = `new Proxy({}, { get: (_, key) => require(${JSON.stringify(path)})[key] })`;
      // An import copies its module's own keys, and keeps its prototype.
      return { contents: `module.exports = Object.create(${proxy});`, resolveDir: pluginData };
    });
  },
};

/** ASCII loads without decoding, and V8 keeps it in half the memory. esbuild escapes all else already, except in regular expressions. */
function asAscii(source) {
  return source.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

rmSync("dist", { recursive: true, force: true });
const longRunning = {
  ...common,
  format: "esm",
  // V8 keeps the source in memory. Names stay, for stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  legalComments: "external",
  external: ["@node-rs/argon2"],
  // Bundled CommonJS libraries call require() for Node's own modules.
  banner: {
    js: 'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);',
  },
};
await build({ ...longRunning, entryPoints: { coursegit: "packages/cli/src/main.ts" }, splitting: true });
const gate = await build({
  ...longRunning,
  entryPoints: { gate: "packages/auth-service/src/main.ts" },
  plugins: [unusedData, onlyCounting],
  metafile: true,
});
writeFileSync("dist/gate.js", asAscii(readFileSync("dist/gate.js", "utf8")));
// For whoever audits the gate: the source files and libraries that are in its bundle.
const inGate = Object.entries(gate.metafile.outputs["dist/gate.js"].inputs).filter(
  ([, file]) => file.bytesInOutput > 0,
);
writeFileSync(
  "dist/gate.files.txt",
  inGate
    .map(([path]) => `${path}\n`)
    .sort()
    .join(""),
);
await build({
  ...common,
  entryPoints: Object.fromEntries(clis.map((name) => [`${name}.bundle`, `packages/${name}/src/main.ts`])),
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  minify: true,
  legalComments: "external",
  plugins: [unusedData, quickStart],
});
await build({
  ...common,
  entryPoints: {
    "render-worker": "packages/portal/src/viewer/render/worker.ts",
    pages: "packages/portal/src/frame/styles/pages.css",
  },
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  minify: true,
});
for (const name of clis) {
  writeFileSync(`dist/${name}.bundle.cjs`, asAscii(readFileSync(`dist/${name}.bundle.cjs`, "utf8")));
  writeFileSync(`dist/${name}.cjs`, readFileSync("infra/cached-start.cjs"));
  execFileSync(process.execPath, [`dist/${name}.cjs`, "--write-cache"]);
}
// `coursegit/client`, and its type declarations.
await build({ ...common, entryPoints: { "client/index": "packages/client/src/index.ts" }, format: "esm" });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "packages/client"], { stdio: "inherit" });
cpSync("packages/db/migrations", "dist/migrations", { recursive: true });
writeFileSync("dist/.built", "");
