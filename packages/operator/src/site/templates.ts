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

/** A process that reads the file meanwhile gets the old text or the new, whole. */
export function writeWhole(path: string, text: string, mode = 0o644, gid?: number): void {
  const draft = `${path}.new`;
  rmSync(draft, { force: true });
  writeFileSync(draft, text, { mode: 0o600, flag: "wx" });
  if (gid !== undefined) chownSync(draft, -1, gid);
  // Whatever the umask: sshd's look-up and git must be able to read what root wrote.
  chmodSync(draft, mode);
  renameSync(draft, path);
}
