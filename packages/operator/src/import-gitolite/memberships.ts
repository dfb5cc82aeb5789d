/** Finds the rules and settings of one repository, and each user's rules, as gitolite's Conf/Load.pm does. */
import { groupBy } from "@coursegit/core/group-by";
import { type Checkout, isUndefinedGroup } from "./checkout.ts";
import { type Block, ROLES, type Rule } from "./conf.ts";
import type { RepoFiles } from "./repo-files.ts";
import type { Report } from "./report.ts";

/** A repository under gitolite's name for it. `files` is null until its folder has been read. */
export interface GitoliteRepo {
  name: string;
  files: RepoFiles | null;
}

/** Returns a function that gives a repository's blocks, in order. */
export function blockFinder({ conf }: Checkout): (repo: GitoliteRepo) => Block[] {
  const memberships = [...conf.groups].flatMap(([group, members]) =>
    [...members.keys()].map((one) => ({ group, one })),
  );
  const groupsOf = groupBy(memberships, ({ one }) => one);
  const mentions = conf.blocks.flatMap((block, order) => block.repos.map((repo) => ({ repo, block, order })));
  const blocksOf = groupBy(mentions, ({ repo }) => repo);

  return ({ name, files }) => {
    const spellings = [name, genericName(name, files?.creator ?? "")];
    const patterns = [...conf.patterns]
      .filter(([pattern, regex]) => spellings.some((spelling) => spelling === pattern || regex.test(spelling)))
      .map(([pattern]) => pattern);
    const groups = [...spellings, ...patterns].flatMap((one) => groupsOf.get(one) ?? []).map(({ group }) => group);
    const found = [name, "@all", ...patterns, ...groups, ...(files?.groups ?? [])].flatMap(
      (n) => blocksOf.get(n) ?? [],
    );
    return [...new Set(found.sort((a, b) => a.order - b.order).map(({ block }) => block))];
  };
}

/** `notes/ann/x` as `notes/CREATOR/x`, if ann made it. Gitolite reads the creator's name as a regular expression. */
function genericName(name: string, creator: string): string {
  if (!/^\w([-\w.@]|\+(?!\+))*$/.test(creator)) return name;
  return name.replace(new RegExp(`\\b${creator}\\b`), "CREATOR");
}

/** Each user's rules, in order. Where it is unknown whom a rule means, an allow is for nobody and a deny for all. */
export function rulesByUser(
  checkout: Checkout,
  { name, files }: GitoliteRepo,
  rules: Rule[],
  report: Report,
): Map<string, Rule[]> {
  const { conf, users, hasOutsideGroups } = checkout;
  const everyone = (): string[] => users.map((user) => user.name);
  const roles = [...(files?.roles ?? []), ["CREATOR", ...(files?.creator ? [files.creator] : [])]];
  const holders = (role: string): string[] => roles.flatMap(([held, ...members]) => (held === role ? members : []));
  // Gitolite looks a user up by name, so @all as a member of a group adds nobody.
  const members = (word: string): string[] =>
    word === "@all" ? everyone() : word[0] === "@" ? [...(conf.groups.get(word)?.keys() ?? [])] : [word];

  function meantBy(word: string, { permission, origin }: Rule): string[] {
    const role = word.replace(/^@/, "");
    const isDefaultRole = ROLES.includes(role);
    if (permission !== "-") {
      if (!isDefaultRole && holders(role).length > 0) {
        const why = `gl-perms gives the role ${role}, which only the rc file can define`;
        report.add(origin, why, "nobody gets access through that role", name);
      }
      return [word, ...(isDefaultRole ? holders(role) : [])].flatMap(members);
    }
    const words = [word, ...holders(role)];
    const unknown = words.find(
      (one) =>
        isUndefinedGroup(conf, one) ||
        (hasOutsideGroups && one[0] === "@" && one !== "@all" && !ROLES.includes(one.slice(1))),
    );
    if (unknown === undefined) return words.flatMap(members);
    report.add(origin, `the checkout does not say who is in ${unknown}`, "the rule denies everyone", name);
    return everyone();
  }

  const byUser = new Map<string, Rule[]>();
  for (const rule of rules) {
    for (const user of new Set(rule.users.flatMap((word) => meantBy(word, rule)))) {
      const own = byUser.get(user);
      if (own) own.push(rule);
      else byUser.set(user, [rule]);
    }
  }
  return byUser;
}
