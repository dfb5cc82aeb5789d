/** The API takes the ref rules as one list. These commands change one rule of it. */

import { throwRefusal } from "@coursegit/core/refusal";
import type { Job } from "./job.ts";
import { type Row, recordLines, table } from "./tables.ts";
import { findRepoId, parsePlace } from "./values.ts";

type Rules = Row & { refs: Row[] };

const LIMITS = "protectedPaths personalBranches maxFile=maxFileBytes maxPush=maxPushBytes maxRepo=maxRepoBytes";

async function findRules(job: Job): Promise<string> {
  const [target = "", isRepo] = [job.take("target"), job.take<boolean>("repo")];
  Object.assign(job.values, isRepo ? { id: await findRepoId(job, target) } : parsePlace(target, true));
  return isRepo ? "/repos/{id}/rules" : "/courses/{course}/tasks/{task}/rules";
}

function showRules(job: Job, rules: Rules | null): Promise<void> {
  if (!rules) return job.show(null);
  const numbered = rules.refs.map((rule, index) => ({ ...rule, rule: index + 1 }));
  const refs = table("rule effect pattern changes user group role", "UTC")(numbered);
  return job.show(rules, [...recordLines(rules, LIMITS, "UTC"), "", ...(refs.length > 0 ? refs : ["No ref rules."])]);
}

export async function followRulesRoute(job: Job): Promise<void> {
  const path = await findRules(job);
  if (job.command.asks) await job.confirm();
  await showRules(job, await job.call<Rules | null>(`${job.command.route} ${path}`));
}

export async function addRefRule(job: Job, effect: string): Promise<void> {
  const path = await findRules(job);
  const { refs } = await job.call<Rules>(`GET ${path}`, {});
  const position = job.take<number>("position") ?? refs.length + 1;
  refs.splice(Math.max(0, position - 1), 0, { effect, ...job.rest(path) });
  await showRules(job, await job.call<Rules>(`PUT ${path}`, { refs }));
}

export async function removeRefRule(job: Job): Promise<void> {
  const show = `coursegit rules show ${job.text("target")}${job.values.repo ? " --repo" : ""}`;
  const path = await findRules(job);
  const read = async (): Promise<Row[]> => (await job.call<Rules>(`GET ${path}`, {})).refs;
  const [refs, number] = [await read(), job.values.number as number];
  const rule =
    refs[number - 1] ?? throwRefusal("not-found", `There is no ref rule ${number}.`, `See their numbers with: ${show}`);
  await job.confirm(`${job.fill(job.command.asks ?? "")}, ${rule.effect} ${rule.pattern}?`);
  if (JSON.stringify(await read()) !== JSON.stringify(refs)) {
    throwRefusal("conflict", "Someone changed the rules meanwhile.", `Look at them again with: ${show}`);
  }
  await showRules(job, await job.call<Rules>(`PUT ${path}`, { refs: refs.filter((other) => other !== rule) }));
}
