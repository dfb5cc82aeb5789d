/** Fills the templates. Their only syntax is `{{ name }}`, so that Ansible or Puppet can fill them as well. */
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../installation.ts";

export type Values = Record<string, string | number>;

export function fill(template: string, values: Values): string {
  return readFileSync(join(ROOT, template), "utf8").replace(/\{\{ (\w+) \}\}/g, (_, name: string) => {
    if (values[name] === undefined) throw new Error(`${template} needs a value for ${name}`);
    return String(values[name]);
  });
}

/** A process that reads the file meanwhile gets the old text or the new, whole. */
export function writeWhole(path: string, text: string, mode = 0o644): void {
  writeFileSync(`${path}.new`, text, { mode });
  renameSync(`${path}.new`, path);
}
