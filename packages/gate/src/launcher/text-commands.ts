/** What `ssh git@host WORD` prints. */

import type { UserPrincipal } from "@coursegit/core/facts";
import type { LauncherReply } from "@coursegit/core/launcher-protocol";
import { LOCK_COMMANDS } from "@coursegit/core/lock-command";
import { deadlinesOf, fullName, zoneOf } from "@coursegit/core/places";
import { cloneUrls } from "@coursegit/core/settings";
import { TEXT_COMMANDS, type TextCommand } from "@coursegit/core/ssh-command";
import { STATE_LABELS } from "@coursegit/core/submission-state";
import { columns } from "@coursegit/core/text";
import { formatDuration } from "@coursegit/core/time";
import { transaction } from "@coursegit/db/connection";
import type { Caller } from "../identity/caller.ts";
import { LINK_MINUTES, makeOwnLink } from "../identity/one-time-links.ts";
import { makeRoomForToken } from "../identity/token-limit.ts";
import { addToken } from "../identity/tokens.queries.ts";
import { lockUser } from "../identity/users.queries.ts";
import { auditChange } from "../logging/audit.ts";
import { type ReachableRepo, reachableRepos, type TaskStatus, taskStatuses } from "../receipt/overview.ts";
import { describeDeadlines } from "../receipt/receipt.ts";
import { describeSubmission } from "../receipt/submissions.ts";
import type { Services } from "../services.ts";

type RunTextCommand = (
  services: Services,
  caller: Caller & { principal: UserPrincipal },
) => Promise<Omit<LauncherReply, "result">>;

const indent = (line: string): string => `  ${line}`;

export const RUN_TEXT_COMMAND: Record<TextCommand, RunTextCommand> = {
  async help() {
    const rows = [...Object.entries(TEXT_COMMANDS), ...Object.values(LOCK_COMMANDS).map((row) => [...row])];
    return { stdout: ["Besides git, this server understands:", ...columns(rows).map(indent)] };
  },

  async info(services, { principal }) {
    const entries = await reachableRepos(services, principal);
    const greeting = `Hello ${principal.login}. Your key works; this server offers git and no shell.`;
    if (entries.length === 0)
      return { stdout: [greeting, "You can reach no repository yet. Ask your instructor to enrol you."] };
    const example = (["write", "read"] as const)
      .map((access) => entries.find((entry) => entry[access].kind === "allowed"))
      .find(Boolean);
    const footer = example
      ? ["", `Clone one by its name, like this: git clone ${cloneUrls(services.settings, example.path).ssh}`]
      : [];
    return { stdout: [greeting, "", ...columns(entries.map(infoRow)).map(indent), ...footer] };
  },

  async status(services, { principal }) {
    const statuses = await taskStatuses(services, await reachableRepos(services, principal));
    return { stdout: statuses.length > 0 ? statuses.flatMap(statusLines) : ["You are not a student in any task."] };
  },

  async token({ db, settings }, caller) {
    const { id: userId, login, seal } = caller.principal;
    const lifetime = settings.labTokenMinutes * 60_000;
    const { token } = await transaction(db, async (tx) => {
      await lockUser(tx, login);
      await makeRoomForToken(tx, caller.principal, seal);
      const made = await addToken(tx, {
        userId,
        seal,
        name: "lab computer",
        reposOnly: true,
        expiresAt: new Date(Date.now() + lifetime),
      });
      await auditChange(tx, caller, { action: "add token", target: login, detail: `token:${made.id}` });
      return made;
    });
    // The token alone is on stdout, for scripts.
    return {
      stdout: [token],
      stderr: [
        `Use this as the password of ${login} at ${settings.httpUrl} when git asks. It expires in ${formatDuration(lifetime)}.`,
      ],
    };
  },

  async web(services, caller) {
    const { login } = caller.principal;
    return {
      stdout: [await makeOwnLink(services, caller)],
      stderr: [`Open this link within ${LINK_MINUTES.short} minutes to sign in as ${login}. It works once.`],
    };
  },
};

function infoRow({ path, facts, read, write }: ReachableRepo): string[] {
  if (read.kind === "refused") return ["-", path, read.why];
  const reached = fullName(facts);
  return [write.kind === "allowed" ? "read, write" : "read", path, reached === path ? "" : `reaches ${reached}`];
}

function statusLines({ path, facts, read, state, notes, submission, onTime, starterNotice }: TaskStatus): string[] {
  if (read.kind === "refused") return [path, indent(read.why)];
  const lines = [
    ...describeSubmission(submission, onTime, facts),
    ...describeDeadlines(deadlinesOf(facts), zoneOf(facts), new Date()),
    ...(state ? [`State: ${STATE_LABELS[state]}`] : []),
    ...notes.map(({ text }) => text),
    ...(starterNotice ? [starterNotice] : []),
  ];
  return [fullName(facts), ...lines.map(indent)];
}
