// Compiles the packages' source once for a whole run. With tsx, each test process would spend seconds on loading it.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

const SOURCE_IMPORT = /(?:^(?:import .*|\}) from |import\()"(@coursegit\/[^"]+|\.[^"]+\.tsx?)"/gm;

/** The source files that a script imports. Text that only looks like an import may add one that does not exist. */
function sourcesOf(script) {
  return [...readFileSync(script, "utf8").matchAll(SOURCE_IMPORT)].map(([, name]) =>
    name.startsWith(".")
      ? resolve(dirname(script), name)
      : name.replace(/^@coursegit\/([^/]+)(.*)/, "packages/$1/src$2.ts"),
  );
}

/**
 * Compiles what `scripts` import into `outdir`, which must lie in the checkout for the source to find its templates.
 * Returns the flags with which Node imports from there.
 */
export async function compileSources(scripts, outdir) {
  await build({
    entryPoints: [
      ...new Set(
        scripts
          .flatMap(sourcesOf)
          .filter(existsSync)
          .map((file) => relative(".", file)),
      ),
    ],
    outbase: "packages",
    outdir,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20.19",
    sourcemap: true,
    sourcesContent: false,
    // Tests import these too.
    external: ["@node-rs/argon2", "mysql2"],
    banner: {
      js: 'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);',
    },
    logLevel: "warning",
  });
  const hooks = new URL("compiled-hooks.js", import.meta.url).href;
  const data = { from: pathToFileURL("packages/").href, to: pathToFileURL(join(outdir, "/")).href };
  const registration = `import { register } from "node:module"; register(${JSON.stringify(hooks)}, ${JSON.stringify({ data })});`;
  return ["--import", `data:text/javascript,${encodeURIComponent(registration)}`];
}
