/** Turns what a roster calls a group into a name that can stand in a URL. */
import { quoted } from "@coursegit/core/fields";
import { parseOwnerName } from "@coursegit/core/names";
import { hashToken } from "@coursegit/core/secrets";
import type { Warning } from "../reading/roster.ts";
import { inAscii, withoutAccents } from "../reading/vocabulary.ts";
import { refuseClashes } from "./people.ts";
import type { Person } from "./person.ts";

const spelling = (label: string): string => label.toLowerCase().replace(/[ -]+/g, "-");

/** Keeps the characters that a name can have. */
function dashed(text: string): string {
  return text
    .replace(/[^a-z0-9._+-]+/g, "-")
    .replace(/-+/g, "-")
    .replace(/^[-.+]+|-$/g, "");
}

/**
 * The name for a group's label. If letters or symbols would be lost in ASCII, a short hash of the label is added
 * (`coded`), which keeps "红队" apart from "蓝队".
 */
function groupName(label: string): { name: string | null; coded: boolean } {
  const ascii = inAscii(label);
  const plain = parseOwnerName(label) ?? parseOwnerName(dashed(ascii));
  const losesSome = /(?!\p{ASCII})[\p{L}\p{N}\p{So}]/u.test(ascii);
  if (!losesSome && (plain || !/[a-z0-9]/.test(ascii))) return { name: plain, coded: false };
  const rest = dashed(dashed(ascii).slice(0, 50));
  const words = [/^[a-z]/.test(rest) ? "" : "team", rest, hashToken(spelling(label)).slice(0, 6)];
  return { name: words.filter((word) => word !== "").join("-"), coded: true };
}

/** The group of each login that has exactly one. `groupsOf` has today's groups, by user ID. */
export function nameGroups(
  students: Person[],
  groupsOf: Map<number, string[]>,
): { groups: Map<string, string>; warnings: Warning[] } {
  const groups = new Map<string, string>();
  const firsts = new Map<string, { line: number; label: string }>();
  const warnings: Warning[] = [];
  const clashes = new Set<string>();
  const inUse = namesInUse(students, groupsOf);
  const known = new Set([...groupsOf.values()].flat());
  for (const { group } of students) if (group !== null && !/[,;]/.test(group)) known.add(groupName(group).name ?? "");
  // A comma is part of a team's name, unless what it separates are groups in their own right.
  const listsGroups = (label: string): boolean =>
    /[,;]/.test(label) && label.split(/[,;]/).some((part) => known.has(groupName(part.trim()).name ?? "-"));

  for (const { line, login, group: label, inSeveralGroups } of students) {
    if (label === null) continue;
    const { name, coded } = inUse.get(spelling(label)) ?? groupName(label);
    const several = inSeveralGroups || listsGroups(label);
    if (several || name === null) {
      const why = several ? "is more than one group" : "has no letter or digit";
      warnings.push({ line, message: `${quoted(label)} ${why}, so the group of ${login} was not set.` });
      continue;
    }
    if (!firsts.has(name) && (coded || /[,;]/.test(label))) {
      warnings.push({ line, message: `${quoted(label)} is read as one group, whose name in addresses is ${name}.` });
    }
    const first = firsts.get(name) ?? { line, label };
    if (spelling(first.label) !== spelling(label)) {
      clashes.add(`The groups ${quoted(first.label)} (line ${first.line}) and ${quoted(label)} would both be ${name}.`);
    }
    firsts.set(name, first);
    groups.set(login, name);
  }
  refuseClashes([...clashes], "Name them apart in more than accents and punctuation, or set groupColumn to none.");
  return { groups, warnings };
}

/**
 * Existing groups that are named by the ASCII characters of their label alone, like `1` for "第1组". They keep that name,
 * and do not get a hash.
 */
function namesInUse(students: Person[], groupsOf: Map<number, string[]>): Map<string, { name: string; coded: false }> {
  const found = new Map<string, string>();
  for (const { group: label, account } of students) {
    if (label === null || !account) continue;
    const name = dashed(withoutAccents(label));
    if (groupsOf.get(account.id)?.includes(name) && !found.has(name)) found.set(name, spelling(label));
  }
  return new Map([...found].map(([name, label]) => [label, { name, coded: false }]));
}
