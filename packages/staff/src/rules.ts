/** Shows and changes push rules. The API takes the ref rules as one list, so changing one means sending them all. */
import type { Body, Schemas } from "@coursegit/client/routes";
import { UsageError } from "@coursegit/core/command-failure";
import { Refused, throwRefusal } from "@coursegit/core/refusal";
import { fillIn, type Invocation } from "./invocation.ts";
import { type Column, recordLines, tableLines } from "./tables.ts";
import { findRepoId, parseCourseOrTask } from "./values.ts";

type Rules = Schemas["Rules"];
type Changes = Body<"PUT /repos/{id}/rules">;
type RefRule = NonNullable<Changes["refs"]>[number];
/** `target` is a task, or with `--repo` a repository. */
type Target = { target?: string; repo?: boolean };

const LIMITS: Column<Rules>[] = [
  "protectedPaths",
  "personalBranches",
  "maxFile=maxFileBytes",
  "maxPush=maxPushBytes",
  "maxRepo=maxRepoBytes",
];

function parseTask(target: string): { course: string; task: string } {
  try {
    return { task: "", ...parseCourseOrTask(target, true) };
  } catch (error) {
    throw new UsageError(`${(error as Error).message} For a repository, add --repo.`);
  }
}

/** A plain repository's path looks like COURSE/TASK, so without `--repo` the server says that there is no such course. */
async function suggestRepoOption(cli: Invocation<Target>, error: unknown): Promise<never> {
  const { target = "", repo } = cli.values;
  if (repo || !(error instanceof Refused) || error.refusal.code !== "not-found") throw error;
  const found = await (await cli.server()).all("GET /repos", { query: { path: target } }).catch(() => []);
  if (!found.some(({ task }) => task === null)) throw error;
  throwRefusal("not-found", `${target} is a repository, and not a task.`, "Run the same command with --repo");
}

/** The calls for the rules of the command's target. */
async function rulesOfTarget(cli: Invocation<Target>) {
  const { target = "", repo } = cli.values;
  const path = repo ? "/repos/{id}/rules" : "/courses/{course}/tasks/{task}/rules";
  const params = repo ? { id: await findRepoId(cli, target) } : parseTask(target);
  const explain = (error: unknown) => suggestRepoOption(cli, error);
  return {
    params,
    read: async () => (await cli.server()).call(`GET ${path}`, { params }).catch(explain),
    change: async (body: Changes) => (await cli.server()).call(`PUT ${path}`, { params, body }).catch(explain),
    clear: async () => (await cli.server()).call(`DELETE ${path}`, { params }).catch(explain),
  };
}

function show(cli: Invocation, rules: Rules): void {
  const numbered = rules.refs.map((rule, index) => ({ ...rule, rule: index + 1 }));
  const refs = tableLines(numbered, ["rule", "effect", "pattern", "changes", "user", "group", "role"]);
  cli.showLines(rules, [...recordLines(rules, LIMITS, "UTC"), "", ...(refs.length > 0 ? refs : ["No ref rules."])]);
}

export async function showRules(cli: Invocation<Target>): Promise<void> {
  show(cli, await (await rulesOfTarget(cli)).read());
}

export async function setRules(cli: Invocation<Target & Changes>): Promise<void> {
  const { target: _target, repo: _repo, ...changes } = cli.values;
  show(cli, await (await rulesOfTarget(cli)).change(changes));
}

export async function clearRules(cli: Invocation<Target>): Promise<void> {
  const rules = await rulesOfTarget(cli);
  await cli.confirm(fillIn(cli.command.asks ?? "", rules.params));
  await rules.clear();
  cli.showDone();
}

export async function addRefRule(
  cli: Invocation<Target & Partial<RefRule> & { position?: number }>,
  effect: RefRule["effect"],
): Promise<void> {
  const rules = await rulesOfTarget(cli);
  const refs: RefRule[] = (await rules.read()).refs;
  const { position = refs.length + 1, pattern = "", changes, user, group, role } = cli.values;
  refs.splice(Math.max(0, position - 1), 0, { effect, pattern, changes, user, group, role });
  show(cli, await rules.change({ refs }));
}

export async function removeRefRule(cli: Invocation<Target & { number?: number }>): Promise<void> {
  const { target, repo, number = 0 } = cli.values;
  const showCommand = `coursegit rules show ${target}${repo ? " --repo" : ""}`;
  const rules = await rulesOfTarget(cli);
  const { refs } = await rules.read();
  const rule =
    refs[number - 1] ??
    throwRefusal("not-found", `There is no ref rule ${number}.`, `See their numbers with: ${showCommand}`);
  await cli.confirm(`${fillIn(cli.command.asks ?? "", { number })}, ${rule.effect} ${rule.pattern}?`);
  if (JSON.stringify((await rules.read()).refs) !== JSON.stringify(refs)) {
    throwRefusal("conflict", "Someone changed the rules meanwhile.", `Look at them again with: ${showCommand}`);
  }
  show(cli, await rules.change({ refs: refs.filter((other) => other !== rule) }));
}
