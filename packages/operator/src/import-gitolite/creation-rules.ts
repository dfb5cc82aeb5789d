/** Gitolite's `C` lets users make repositories. A delegation gives more than that, so the import only suggests one. */
import { parseName, parsePath } from "@coursegit/core/names";
import type { Account } from "./accounts.ts";
import type { Conf } from "./conf.ts";
import { ANY_DELEGATION, type Report } from "./report.ts";

export function listCreationRules({ blocks, groups }: Conf, accounts: Account[], report: Report): void {
  const expand = (names: string[]): string[] => names.flatMap((name) => [name, ...(groups.get(name)?.keys() ?? [])]);
  for (const { repos, rules } of blocks) {
    for (const { origin, users } of rules.filter(({ permission }) => permission === "C")) {
      const creators = new Set(expand(users));
      const creator = accounts.find(({ name }) => creators.has(name) || creators.has("@all"));
      const example = creator && expand(repos).flatMap((pattern) => delegationFor(creator, pattern) ?? [])[0];
      const instead =
        "existing repositories keep their access. A delegation lets a user make and manage all under a prefix, " +
        `for example: ${example ?? ANY_DELEGATION}`;
      report.add(origin, "a clone or a push makes no plain repository here", instead);
    }
  }
}

/** The command that hands over the folder in which the pattern lies. Null if the pattern starts with no fixed folder. */
function delegationFor({ name, login }: Account, pattern: string): string | null {
  const [folder = ""] = /^([-\w]+\/)+/.exec(pattern) ?? [];
  const path = parsePath(folder.replace(/\bCREATOR\b/g, name));
  const delegation = path && parseName(`${login}-${path.split("/")[0]}`);
  return delegation && `coursegit delegations add ${delegation} --user ${login} --prefix ${path}/`;
}
