/** Fills the templates. Their only syntax is `{{ name }}`, so that Ansible or Puppet can fill them as well. */
import { chmodSync, chownSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "@coursegit/gate/process/installation";

export type Values = Record<string, string | number>;

export function fill(template: string, values: Values): string {
  return readFileSync(join(ROOT, template), "utf8").replace(/\{\{ (\w+) \}\}/g, (_, name: string) => {
    if (values[name] === undefined) throw new Error(`${template} needs a value for ${name}`);
    return String(values[name]);
  });
}

/** Replaces a file atomically, so that a process that reads it meanwhile gets all of the old text or all of the new. */
export function writeWhole(path: string, text: string, mode = 0o644, gid?: number): void {
  const draft = `${path}.new`;
  rmSync(draft, { force: true });
  writeFileSync(draft, text, { mode: 0o600, flag: "wx" });
  if (gid !== undefined) chownSync(draft, -1, gid);
  // Set the mode explicitly. Root's umask may be strict, and sshd's look-up and git must be able to read the file.
  chmodSync(draft, mode);
  renameSync(draft, path);
}
