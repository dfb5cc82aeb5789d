import type { Verdict } from "@coursegit/core/decision/verdict";
import { REF_CHANGES } from "@coursegit/core/refs";
import { columns, formatBytes, printable } from "@coursegit/core/text";
import { formatTime } from "@coursegit/core/time";
import type { Explanation } from "@coursegit/portal/explain/explain";
import type { CommandModule } from "yargs";
import { settingsOption, type WithSettings } from "./options.ts";

interface Arguments extends WithSettings {
  user: string;
  path: string;
  ref?: string;
  at?: string;
  json?: boolean;
}

export const explainCommand: CommandModule<object, Arguments> = {
  command: "explain <user> <path>",
  describe: "Show the repository that a user reaches by a path, the verdict, and the rule behind it",
  builder: (yargs) =>
    yargs
      .positional("user", { type: "string", demandOption: true, describe: "A login or e-mail address, or @anonymous" })
      .positional("path", {
        type: "string",
        demandOption: true,
        describe: "As in a clone URL, like graphics/task1.git",
      })
      .option("ref", { type: "string", requiresArg: true, describe: "Also judge each change to this branch or ref" })
      .option("at", {
        type: "string",
        requiresArg: true,
        describe: "Judge at this time. Without a zone it is in the course's",
      })
      .option("json", { type: "boolean", describe: "Print JSON" })
      .option("settings", settingsOption),
  async handler({ settings, user, path, ref, at, json }) {
    const { withServices } = await import("@coursegit/operator/local-services");
    const { explain } = await import("@coursegit/portal/explain/explain");
    const explanation = await withServices(settings, (services) => explain(services, { user, path, ref, at }));
    console.log(
      json
        ? JSON.stringify(explanation, null, 2)
        : columns(rows(explanation))
            .map((line) => printable(line))
            .join("\n"),
    );
  },
};

function verdictRows(label: string, verdict: Verdict): string[][] {
  const row = [label, `${verdict.kind}: ${verdict.rule}`];
  return verdict.kind === "refused" && verdict.rule !== verdict.why
    ? [row, ["", `they are told: ${verdict.why}`]]
    : [row];
}

function rows({
  user,
  role,
  repository,
  aliasOf,
  at,
  timezone,
  late,
  policy,
  lockedFiles,
  read,
  write,
  ref,
  ...times
}: Explanation): string[][] {
  const optional = <T>(label: string, value: T | null, format: (value: T) => string): string[][] =>
    value ? [[label, format(value)]] : [];
  const time = (value: Date): string => formatTime(value, timezone);
  return [
    ["user", role ? `${user} (${role})` : user],
    ...optional("alias of", aliasOf, (path) => path),
    [
      "repository",
      repository ? `${repository.name} (${repository.id ? `ID ${repository.id}` : "made on first use"})` : "none",
    ],
    ["at", time(at)],
    ...optional("opens", times.opensAt, time),
    ...optional("due", times.dueAt, time),
    ...optional("closes", times.closesAt, time),
    ...verdictRows("read", read),
    ...verdictRows("write", write),
    ...optional("", late && write.kind === "allowed", () => "a push is marked late"),
    ...optional("protected", policy.protectedPaths, (paths) => paths.split("\n").join(", ")),
    ...optional("file limit", policy.maxFileBytes, formatBytes),
    ...optional("push limit", policy.maxPushBytes, formatBytes),
    ...optional("size limit", policy.maxRepoBytes, formatBytes),
    ...lockedFiles.map(({ file, user }) => ["locked", `${file}, by ${user}`]),
    ...(ref ? [["ref", ref.name], ...REF_CHANGES.flatMap((change) => verdictRows(`  ${change}`, ref[change]))] : []),
  ];
}
