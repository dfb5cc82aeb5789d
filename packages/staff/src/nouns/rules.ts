import { ROLES } from "@coursegit/core/facts";
import { REF_CHANGES } from "@coursegit/core/refs";
import { type Command, command } from "../command.ts";
import { choice, clearable, type Field, field, local } from "../field.ts";

const rules = () => import("../rules.ts");

/** The routes of a task's rules and of a repository's. */
const routes = <Method extends "GET" | "PUT" | "DELETE">(method: Method) => [
  `${method} /courses/{course}/tasks/{task}/rules` as const,
  `${method} /repos/{id}/rules` as const,
];

const target = {
  target: local(field("text", "COURSE/TASK, or with --repo a repository's path or ID")),
  repo: local(field("flag", "The target is one repository")),
};

const refRule = (effect: "allow" | "deny"): Command =>
  command({
    usage: `rules ${effect} <target> <pattern>`,
    describe: `Add a rule to ${effect} changes to refs. The first that fits decides`,
    fields: {
      ...target,
      pattern: local(field("text", "A branch or a full ref name. * is any text, and {login} the pusher")),
      changes: local(
        field("names", `Some of ${REF_CHANGES.join(", ")}. By default all`) as Field<(typeof REF_CHANGES)[number][]>,
      ),
      user: local(field("text", "Only for this login")),
      group: local(field("text", "Only for this group")),
      role: local(choice(ROLES, "Only for this role")),
      position: local(field("number", "Its number in the list. By default last")),
    },
    route: routes("PUT"),
    run: async (cli) => (await rules()).addRefRule(cli, effect),
  });

export const ruleCommands: Command[] = [
  command({
    usage: "rules show <target>",
    describe: "Show the rules for pushes",
    fields: target,
    route: routes("GET"),
    run: async (cli) => (await rules()).showRules(cli),
  }),
  command({
    usage: "rules set <target>",
    describe: "Change protected paths and limits",
    fields: {
      ...target,
      protectedPaths: clearable("repeated", "A pattern of files that students cannot change", "protect"),
      personalBranches: field("flag", "Let readers push to branches of their own"),
      maxFileBytes: clearable("bytes", "The largest file, like 10MB", "max-file"),
      maxPushBytes: clearable("bytes", "The largest push", "max-push"),
      maxRepoBytes: clearable("bytes", "The largest repository", "max-repo"),
    },
    route: routes("PUT"),
    run: async (cli) => (await rules()).setRules(cli),
  }),
  refRule("allow"),
  refRule("deny"),
  command({
    usage: "rules remove <target> <number>",
    describe: "Remove one ref rule",
    fields: { ...target, number: local(field("number", "From rules show")) },
    route: routes("PUT"),
    asks: "Remove ref rule {number}",
    run: async (cli) => (await rules()).removeRefRule(cli),
  }),
  command({
    usage: "rules clear <target>",
    describe: "Remove all rules and limits",
    fields: target,
    route: routes("DELETE"),
    asks: "Remove all ref rules, protected paths and limits of [{course}/{task}][the repository {id}]?",
    run: async (cli) => (await rules()).clearRules(cli),
  }),
];
