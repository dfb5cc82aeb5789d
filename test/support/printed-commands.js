import assert from "node:assert/strict";
import { refused, run, succeeded } from "./processes.js";

/** Expects the push to be refused, pastes each command of the refusal into a shell, and returns the commands. */
export async function followRefusal(client, work, push, pattern) {
  const result = await work.push(...push);
  refused(result, pattern);
  const commands = [...result.stderr.matchAll(/^remote: {3}(\S.*?) *$/gm)].map(([, command]) => command);
  assert.ok(commands.length > 0, result.stderr);
  for (const command of commands) succeeded(await run("sh", ["-c", command], { cwd: work.dir, env: client.env }));
  return commands;
}
