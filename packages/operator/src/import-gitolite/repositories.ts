/** Finds gitolite's repositories among ours, and sets their acl rows and ref rules. */
import { type Access, ADMIN } from "@coursegit/core/facts";
import { NAME_RULE, parsePath, type RepoPath } from "@coursegit/core/names";
import { randomId } from "@coursegit/core/secrets";
import { plural } from "@coursegit/core/text";
import { accessFacts } from "@coursegit/gate/access/facts.queries";
import { lockCourse } from "@coursegit/portal/courses/courses.queries";
import { insertRepo } from "@coursegit/portal/repositories/repos.queries";
import { replaceRuleList, ruleList } from "@coursegit/portal/rules/rules.queries";
import { MAX_REF_RULES } from "@coursegit/portal/rules/rules.shapes";
import { type ImportedRepo, importedRepoList, rememberRules, rememberSource } from "../imported-repos.queries.ts";
import { type Conf, namedRepos } from "./conf.ts";
import { fitRules, type NewRule } from "./fit-rules.ts";
import { aclOf, changeAcl } from "./import.queries.ts";
import { type Origin, someOf } from "./report.ts";
import type { Rights } from "./rights.ts";
import type { Run } from "./run.ts";

export type Target = ImportedRepo & { name: string };
/** A repository that a dry run would have imported, or whose gitolite files it would have read again. */
export type Pending = Pick<ImportedRepo, "source" | "path" | "files">;

const unmade = (repo: Pending): ImportedRepo => ({
  ...repo,
  id: `imported-${randomId(8)}`,
  deletedAt: null,
  public: false,
  personalBranches: null,
  refRules: null,
});

/**
 * The repositories that came from gitolite's folder, and empty ones for those that the configuration names beyond them.
 * A repository that merely has the same path is someone else's, so gitolite's users get nothing in it.
 */
export async function findTargets(run: Run, conf: Conf, pending: Pending[]): Promise<Target[]> {
  const { tx, report } = run;
  const known = await importedRepoList(tx);
  const live = new Map(known.filter(({ deletedAt }) => !deletedAt).map((repo) => [repo.source, repo]));
  for (const repo of pending) {
    const earlier = live.get(repo.source);
    if (earlier) earlier.files = repo.files;
    else known.push(unmade(repo));
  }
  const sources = new Set(known.map(({ source }) => source));
  const byPath = new Map(known.filter(({ deletedAt }) => !deletedAt).map(({ path, source }) => [path, source]));

  for (const [name, origin] of namedRepos(conf)) {
    const source = `${name}.git`;
    if (sources.has(source)) continue;
    const path = parsePath(source);
    const obstacle = path ? await obstacleAt(run, path, byPath.get(path)) : `its path cannot be one here. ${NAME_RULE}`;
    if (obstacle) {
      report.add(origin, obstacle, "the repository and its rules are left out", name);
      continue;
    }
    const repo = unmade({ source, path, files: null });
    known.push(repo);
    byPath.set(path, source);
    run.changed({ action: "add repo", target: `${path}`, repoId: repo.id, detail: `gitolite's ${name}, still empty` });
    if (run.dryRun) continue;
    await insertRepo(tx, repo.id, { path });
    await rememberSource(tx, repo.id, source, null);
  }
  // Gitolite serves only folders that end in .git.
  return known
    .filter(({ source }) => source.endsWith(".git"))
    .map((one) => ({ ...one, name: one.source.slice(0, -4) }));
}

async function obstacleAt({ tx }: Run, path: RepoPath, holder: string | undefined): Promise<string | null> {
  if (holder !== undefined) return `${holder} has the path ${path}, and case does not count here`;
  const [first = ""] = path.split("/");
  if (await lockCourse(tx, first)) return `it lies in the course ${first}, whose roles decide who has access`;
  const { repo } = await accessFacts(tx, ADMIN, { path }, { deadlines: false });
  return repo && `coursegit has a repository ${path} that is not known to be this one`;
}

const ruleLine = ({ effect, changes, pattern, userId }: NewRule): string => `${effect} ${changes} ${pattern} ${userId}`;

/** Each line accounts for one rule, so a rule that was set here is still found if gitolite has the same one. */
function withoutImported<Rule extends NewRule>(stored: Rule[], lines: string[]): Rule[] {
  const own: (string | null)[] = stored.map(ruleLine);
  for (const line of lines) if (own.includes(line)) own[own.lastIndexOf(line)] = null;
  return stored.filter((_, index) => own[index] !== null);
}

/** `managedIds` are the accounts of gitolite's users. The acl rows of other accounts stay as they are. */
export async function setAccess(run: Run, repo: Target, rights: Rights[], managedIds: Set<number>): Promise<void> {
  const { tx, report } = run;
  const origin: Origin = { file: repo.source };
  if (repo.public || repo.personalBranches) {
    const why = `someone here has ${repo.public ? "made it public" : "let its readers push personal branches"}`;
    report.add(origin, why, "that stays, and gives more than gitolite did");
  }
  const stored = await ruleList(tx, { repoId: repo.id });
  const ownRules = withoutImported(stored, repo.refRules?.split("\n") ?? []);
  const ownDenials = ownRules.filter(({ effect }) => effect === "deny").map(({ id, user, group, ...rule }) => rule);
  for (const { effect, pattern } of ownRules) {
    const why = `the ref rule "${effect} ${pattern}" was set here, and not in gitolite`;
    report.add(origin, why, effect === "deny" ? "it stays, in front of gitolite's" : "it is removed", repo.name);
  }

  const writers = rights.filter(({ access }) => access === "write");
  const { rules, reduced, readOnly } = fitRules(writers, MAX_REF_RULES - ownDenials.length);
  for (const [losers, left] of [
    [reduced, "may push only what every writer may"],
    [readOnly, "may only read"],
  ] as const) {
    const why = `its users' rights differ too much for the limit of ${MAX_REF_RULES} ref rules`;
    const logins = someOf(losers.map(({ account }) => account.login));
    if (losers.length > 0) report.add(origin, why, `${logins} ${left}`, repo.name);
  }

  const wanted = new Map<number, Access>(rights.map(({ account, access }) => [account.id, access]));
  for (const { account } of readOnly) wanted.set(account.id, "read");
  const held = await aclOf(tx, repo.id);
  const given = [...wanted].filter(([userId, access]) => held.get(userId) !== access);
  const taken = [...held.keys()].filter((userId) => managedIds.has(userId) && !wanted.has(userId));
  const allRules = [...ownDenials, ...rules];
  const sameRules = allRules.map(ruleLine).join("\n") === stored.map(ruleLine).join("\n");
  if (sameRules && given.length + taken.length === 0) return;

  const counts = `${wanted.size - writers.length + readOnly.length} read, ${writers.length - readOnly.length} write`;
  const detail = `${counts}, ${plural(allRules.length, "ref rule")}; ${given.length} given, ${taken.length} taken away`;
  run.changed({ action: "import access", target: repo.path ?? repo.id, repoId: repo.id, detail });
  if (run.dryRun) return;
  await changeAcl(tx, repo.id, given, taken);
  if (sameRules) return;
  await replaceRuleList(tx, { repoId: repo.id }, allRules);
  await rememberRules(tx, repo.id, rules.map(ruleLine).join("\n"));
}
