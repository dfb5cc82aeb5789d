#!/usr/bin/env node
import { parseArgs } from "node:util";
import { reportFailure } from "./failure.ts";
import { type ServeOptions, serve } from "./serve.ts";

/**
 * A correct `coursegit serve` is recognised without yargs, because the gate would keep yargs and the table of all
 * commands in memory for as long as it runs. Anything else, `--help` and mistakes included, goes to yargs.
 */
function serveOptions([command, ...args]: string[]): ServeOptions | null {
  if (command !== "serve") return null;
  try {
    const { settings, only } = parseArgs({
      args,
      options: { settings: { type: "string" }, only: { type: "string" } },
    }).values;
    return only === undefined || only === "gate" || only === "portal" ? { settings, only } : null;
  } catch {
    return null;
  }
}

try {
  const args = process.argv.slice(2);
  const options = serveOptions(args);
  if (options) await serve(options);
  else await (await import("./command-line.ts")).runCommand(args);
} catch (error) {
  process.exitCode = reportFailure(error);
}
