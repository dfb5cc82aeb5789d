import { ROLES } from "@coursegit/core/facts";
import { REF_CHANGES } from "@coursegit/core/refs";
import { choice, clearable, field } from "../command.ts";
import type { Command, Job } from "../job.ts";

const rules = () => import("../rules.ts");

function ruleCommand(usage: string, describe: string, more: Partial<Command>): Command {
  const target = field("text", "COURSE/TASK, or with --repo a repository's path or ID");
  const fields = { target, repo: field("flag", "The target is one repository"), ...more.fields };
  const run = async (job: Job) => (await rules()).followRulesRoute(job);
  return { usage: `rules ${usage}`, describe, route: "PUT", run, ...more, fields };
}

const refRule = (effect: "allow" | "deny"): Command =>
  ruleCommand(`${effect} <target> <pattern>`, `Add a rule to ${effect} changes to refs. The first that fits decides`, {
    fields: {
      pattern: field("text", "A branch or a full ref name. * is any text, and {login} the pusher"),
      changes: field("names", `Some of ${REF_CHANGES.join(", ")}. By default all`),
      user: field("text", "Only for this login"),
      group: field("text", "Only for this group"),
      role: choice(ROLES, "Only for this role"),
      position: field("number", "Its number in the list. By default last"),
    },
    run: async (job) => (await rules()).addRefRule(job, effect),
  });

export const ruleCommands: Command[] = [
  ruleCommand("show <target>", "Show the rules for pushes", { route: "GET" }),
  ruleCommand("set <target>", "Change protected paths and limits", {
    fields: {
      protect: clearable("patterns", "A pattern of files that students cannot change", "protectedPaths"),
      "personal-branches": field("flag", "Let readers push to branches of their own"),
      "max-file": clearable("bytes", "The largest file, like 10MB", "maxFileBytes"),
      "max-push": clearable("bytes", "The largest push", "maxPushBytes"),
      "max-repo": clearable("bytes", "The largest repository", "maxRepoBytes"),
    },
  }),
  refRule("allow"),
  refRule("deny"),
  ruleCommand("remove <target> <number>", "Remove one ref rule", {
    fields: { number: field("number", "From rules show") },
    asks: "Remove ref rule {number}",
    run: async (job) => (await rules()).removeRefRule(job),
  }),
  ruleCommand("clear <target>", "Remove all rules and limits", {
    route: "DELETE",
    asks: "Remove all ref rules, protected paths and limits of [{course}/{task}][the repository {id}]?",
  }),
];
