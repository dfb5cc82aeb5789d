// Stock git and ssh, told only which key to use and which server to trust.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { openStack } from "../support/stack.js";

export async function startCoursegit(bench) {
  const stack = await openStack();
  bench.after(() => stack.close());
  return stack;
}

export function clientEnvironment(stack, { keyFile }) {
  const knownHosts = join(stack.scratch, "known_hosts");
  // The rivals use the stack's host key, on ports of their own.
  writeFileSync(knownHosts, `server ${readFileSync(join(stack.dir, "ssh_host_key.pub"), "utf8")}`);
  return {
    PATH: process.env.PATH,
    HOME: stack.scratch,
    GIT_TERMINAL_PROMPT: "0",
    GIT_SSL_CAINFO: stack.caFile,
    GIT_SSH_COMMAND: `ssh -F /dev/null -i ${keyFile} -o IdentitiesOnly=yes -o BatchMode=yes -o HostKeyAlias=server -o UserKnownHostsFile=${knownHosts}`,
  };
}
