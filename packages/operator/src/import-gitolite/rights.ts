/** Works out what each user may do in one repository, in coursegit's terms, and never more than in gitolite. */
import type { Access } from "@coursegit/core/facts";
import { REF_CHANGES, type RefChange } from "@coursegit/core/refs";
import type { Account } from "./accounts.ts";
import { type Checkout, isUndefinedGroup } from "./checkout.ts";
import { type Block, ROLES, type Rule } from "./conf.ts";
import { blockFinder, type GitoliteRepo, rulesByUser } from "./memberships.ts";
import { EVERY_REF, type Globs, globsOf, LOGIN } from "./refex.ts";
import { type Report, someOf } from "./report.ts";
import { type RepoSettings, readSettings } from "./settings.ts";

/** A ref rule, without whom it is for. */
export interface Step {
  /** The place of its gitolite rule among the repository's. */
  order: number;
  effect: "allow" | "deny";
  pattern: string;
  changes: RefChange[];
}

export interface Rights {
  account: Account;
  access: Access;
  /** The first that fits decides. If none fits the change is denied, as in gitolite. */
  steps: Step[];
}

interface Context {
  repo: GitoliteRepo;
  settings: RepoSettings;
  orderOf: Map<Rule, number>;
  globs: (refex: string) => Globs;
  report: Report;
}

export function rightsFinder(
  checkout: Checkout,
  accounts: Account[],
  report: Report,
): (repo: GitoliteRepo) => Rights[] {
  const blocksOf = blockFinder(checkout);
  const byName = new Map(accounts.map((account) => [account.name, account]));
  const translated = new Map<string, Globs>();
  const globs = (refex: string): Globs => {
    const found = translated.get(refex) ?? globsOf(refex);
    translated.set(refex, found);
    return found;
  };
  // Gitolite's templates put repositories into groups that conf/ does not define.
  const template = checkout.conf.blocks.find(({ repos }) => repos.some((one) => isUndefinedGroup(checkout.conf, one)));

  return (repo) => {
    const blocks = blocksOf(repo);
    const rules = blocks.flatMap((block) => block.rules);
    const needsFolder: Block | Rule | undefined = template ?? rules.find(deniesRole);
    if (!repo.files && needsFolder) {
      const why = "files in the repositories' own folders decide what this line is for";
      report.add(needsFolder.origin, why, "nobody has access. Import again with --repositories", repo.name);
      return [];
    }
    const lines = blocks.flatMap((block) => block.settings);
    const settings = readSettings(repo.name, lines, report);
    const context = { repo, settings, orderOf: new Map(rules.map((rule, order) => [rule, order])), globs, report };
    return [...rulesByUser(checkout, repo, rules, report)].flatMap(([name, own]) => {
      const account = byName.get(name);
      return (account && rightsOf(context, account, own)) ?? [];
    });
  };
}

const deniesRole = ({ permission, users }: Rule): boolean =>
  permission === "-" && users.some((user) => ROLES.includes(user.slice(1)));

function rightsOf(context: Context, account: Account, rules: Rule[]): Rights | null {
  const { settings } = context;
  // Before git starts, gitolite ignores refexes, and also denials unless deny-rules is set.
  const admits = (letter: string): boolean =>
    rules
      .find(({ permission }) => permission.includes(letter) || (permission === "-" && settings.denyRules))
      ?.permission.includes(letter) ?? false;
  if (!admits("R")) return null;
  const vetoed = !admits("W") || settings.hasVeto ? [...REF_CHANGES] : vetoedByVirtualRefs(context, rules);
  if (vetoed.length === REF_CHANGES.length) return { account, access: "read", steps: [] };
  const steps: Step[] = [
    { order: -1, effect: "deny", pattern: EVERY_REF, changes: vetoed },
    { order: -1, effect: "deny", pattern: "refs/heads/*", changes: settings.refusedOnBranches },
    ...rules.flatMap((rule) => stepsOf(context, account, rule)),
  ];
  return { account, access: "write", steps: steps.filter(({ changes }) => changes.length > 0) };
}

function changesAllowedBy({ permission }: Rule, { createIsC, deleteIsD, mergeCheck }: RepoSettings): RefChange[] {
  if (!permission.startsWith("RW")) return [];
  // No ref rule looks for merge commits, so someone who could not push those cannot move the ref at all.
  const mayMove = !mergeCheck || permission.includes("M");
  const allowed = {
    create: !createIsC || permission.includes("C"),
    update: mayMove,
    rewind: mayMove && permission.includes("+"),
    delete: permission.includes(deleteIsD ? "D" : "+"),
  };
  return REF_CHANGES.filter((change) => allowed[change]);
}

function stepsOf({ repo, settings, orderOf, globs, report }: Context, account: Account, rule: Rule): Step[] {
  const { origin, permission } = rule;
  const effect = permission === "-" ? "deny" : "allow";
  if (effect === "allow" && !permission.startsWith("RW")) return [];
  if (effect === "allow" && settings.mergeCheck && !permission.includes("M")) {
    const why = "another rule has M, so this one refuses merge commits, which no ref rule can";
    report.add(origin, why, "it allows no update and no rewind. Add M to it, and import again", repo.name);
  }
  const changes = effect === "deny" ? [...REF_CHANGES] : changesAllowedBy(rule, settings);
  return rule.refexes.flatMap((refex) => {
    // Most virtual refs match no real one. `vetoedByVirtualRefs` deals with them.
    if (refex.startsWith("VREF/") && !refex.includes("|")) return [];
    const found = globsForUser(globs, refex, account, effect);
    const patterns = effect === "deny" ? found.more : found.fewer;
    if (!found.exact) {
      const shared = globs(refex.replace("/USER/", `/${LOGIN}/`));
      const { why, instead } = shared.exact
        ? describeName(account, patterns, effect)
        : describeInexact(refex, shared, effect);
      report.add(origin, why, instead, repo.name);
    }
    return patterns.map((pattern) => ({ order: orderOf.get(rule) ?? 0, effect, pattern, changes }));
  });
}

/** For a refex that has exact globs until this user's name stands in it. */
function describeName({ name }: Account, patterns: string[], effect: Step["effect"]): { why: string; instead: string } {
  return {
    why: `USER stands for ${name}, and gitolite reads a . or + in that name as part of a regular expression`,
    instead: `for ${name}, it ${effect === "deny" ? "denies" : "allows"} ${someOf(patterns) || "nothing"}`,
  };
}

function describeInexact(refex: string, globs: Globs, effect: Step["effect"]): { why: string; instead: string } {
  const patterns = effect === "deny" ? globs.more : globs.fewer;
  const done = effect === "deny" ? "denies" : patterns.length > 0 ? "allows only" : "allows";
  const hint = /(?<!\\)\.(?![*+])/.test(refex) ? ". If you mean a dot, write \\." : "";
  return {
    why: `no glob matches the same refs as ${refex}`,
    instead: `it ${done} ${someOf(patterns) || "nothing"}${hint}`,
  };
}

/** One rule with `{login}` serves all users whose login is their name in gitolite. The others need one each. */
function globsForUser(globs: Context["globs"], refex: string, { name, login }: Account, effect: Step["effect"]): Globs {
  if (!refex.includes("/USER/")) return globs(refex);
  const shared = globs(refex.replace("/USER/", `/${LOGIN}/`));
  if (name === login && /^[-\w]+$/.test(name)) return shared;
  // Gitolite reads the name as part of the refex, so the dot of ann.lee matches any character. A denial must cover all
  // of that. An allow covers only her own name, which is all that the rule's author meant, so nothing is listed.
  if (effect === "deny" || name.includes("+")) return globs(refex.replace("/USER/", `/${name}/`));
  return name === login ? shared : globs(refex.replace("/USER/", `/${name.replaceAll(".", "\\.")}/`));
}

/** A virtual ref judges what a push contains. What one could have refused, this user may not do at all. */
function vetoedByVirtualRefs({ repo, settings, report }: Context, rules: Rule[]): RefChange[] {
  const vetoed = new Set<RefChange>();
  const checksFiles = rules.some(({ refexes }) => refexes.some((refex) => refex.startsWith("VREF/NAME/")));
  for (const [index, { origin, permission, refexes }] of rules.entries()) {
    const veto = (changes: readonly RefChange[], why: string, remedy: string): void => {
      for (const change of changes) vetoed.add(change);
      const lost = changes.length === REF_CHANGES.length ? "push" : changes.join(" or ");
      const instead = `the users of this line may not ${lost}. ${remedy}, and import again`;
      if (changes.length > 0) report.add(origin, why, instead, repo.name);
    };
    for (const refex of refexes) {
      if (refex === "VREF/lock") {
        if (repo.files?.locked) veto(REF_CHANGES, "gl-locks holds locks, which are not imported", "Release them");
        else report.add(origin, "file locks need no rule here", "coursegit's file locks hold in every repository");
      } else if (refex.startsWith("VREF/") && !refex.startsWith("VREF/NAME/")) {
        const why = "this runs a program that could refuse a push";
        veto(REF_CHANGES, why, "Set a push limit or a trigger, remove the line");
      } else if (permission === "-" && checksFiles && mayMatchFile(refex)) {
        const exempt = rules
          .slice(0, index)
          .filter((earlier) => earlier.refexes.some((other) => covers(other, refex)))
          .flatMap((earlier) => changesAllowedBy(earlier, settings));
        const lost = REF_CHANGES.filter((change) => !exempt.includes(change));
        veto(lost, "no rule here denies files to some users", "Use protected paths or a trigger, remove the line");
      }
    }
  }
  return REF_CHANGES.filter((change) => vetoed.has(change));
}

/** What follows a `|` outside parentheses matches anywhere, and so also in VREF/NAME/ and a file's path. */
const mayMatchFile = (refex: string): boolean =>
  refex.startsWith("VREF/NAME/") || refex.replace(/\([^()]*\)/g, "").includes("|");

/** Whether the refex `wide` is sure to match all that `narrow` does. */
function covers(wide: string, narrow: string): boolean {
  if (wide === narrow) return true;
  return /^[-\w/]+$/.test(wide) && narrow.startsWith(wide) && !/^[?*{]|\|/.test(narrow.slice(wide.length));
}
