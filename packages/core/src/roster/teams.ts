/** Turns what a roster calls a group into a name that can stand in a URL. */
import { quoted } from "../fields.ts";
import { parseOwnerName } from "../names.ts";
import { type Person, refuseClashes } from "./people.ts";
import type { Warning } from "./roster.ts";
import { withoutAccents } from "./vocabulary.ts";

function groupName(label: string): string | null {
  const dashed = withoutAccents(label).replace(/[^a-z0-9._+-]+/g, "-");
  return parseOwnerName(label) ?? parseOwnerName(dashed.replace(/-+/g, "-").replace(/^[-.+]+|-$/g, ""));
}

/** The group of each login that has exactly one. */
export function nameGroups(students: Person[]): { groups: Map<string, string>; warnings: Warning[] } {
  const groups = new Map<string, string>();
  const firsts = new Map<string, { line: number; label: string }>();
  const warnings: Warning[] = [];
  const clashes = new Set<string>();
  const spelling = (label: string) => label.toLowerCase().replace(/[ -]+/g, "-");

  for (const { line, login, group: label } of students) {
    if (label === null) continue;
    const name = groupName(label);
    if (/[,;]/.test(label) || name === null) {
      const why = /[,;]/.test(label) ? "is more than one group" : "gives no name of 1 to 64 Latin letters or digits";
      warnings.push({ line, message: `${quoted(label)} ${why}, so the group of ${login} was not set.` });
      continue;
    }
    const first = firsts.get(name) ?? { line, label };
    if (spelling(first.label) !== spelling(label)) {
      clashes.add(`The groups ${quoted(first.label)} (line ${first.line}) and ${quoted(label)} would both be ${name}.`);
    }
    firsts.set(name, first);
    groups.set(login, name);
  }
  refuseClashes([...clashes], "Name them apart in Latin letters and digits, or set groupColumn to none.");
  return { groups, warnings };
}
