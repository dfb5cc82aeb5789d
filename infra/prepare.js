// npm runs this to build the package. For `npm install -g GIT-URL` it passes -g on to the install in its temporary
// clone, which then gets no build tools, and is linked to from the very place where the package is about to go.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, realpathSync, unlinkSync } from "node:fs";
import { join } from "node:path";

const { env } = process;
if (env.npm_config_global === "true" && env._PACOTE_NO_PREPARE_) {
  const flags = ["--global=false", "--prefix=.", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"];
  execFileSync(process.execPath, [env.npm_execpath, "ci", ...flags], { stdio: "inherit" });
  const installed = join(env.npm_config_global_prefix, "lib/node_modules/coursegit");
  if (existsSync(installed) && realpathSync(installed) === realpathSync(".")) {
    unlinkSync(installed);
    // The link has replaced the folder in which npm had already unpacked the one dependency.
    cpSync("node_modules/@node-rs", join(installed, "node_modules/@node-rs"), { recursive: true });
  }
}
await import("./build.js");
