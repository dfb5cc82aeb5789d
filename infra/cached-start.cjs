// Starts the bundle of the same name from V8's code cache, which spares it most of its compile time.
// A cache that is missing, or from another version of Node, only costs that time again.
const { existsSync, readFileSync, renameSync, writeFileSync } = require("node:fs");
const { Script } = require("node:vm");

const filename = __filename.replace(/\.cjs$/, ".bundle.cjs");
const cache = `${filename}.cache`;
// build.js leaves the bundle in ASCII, so it needs no decoding.
const source = `(function (module, exports, require) {${readFileSync(filename, "latin1")}\n})`;
const script = new Script(source, { filename, cachedData: existsSync(cache) ? readFileSync(cache) : undefined });
const bundle = { exports: {} };
script.runInThisContext()(bundle, bundle.exports, require);

if (process.argv[2] === "--write-cache") {
  writeFileSync(`${cache}.new`, script.createCachedData());
  renameSync(`${cache}.new`, cache);
} else bundle.exports.main(process.argv[2]);
