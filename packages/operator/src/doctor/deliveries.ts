/** Pushes that a webhook's receiver, or the online judge, has not heard of. */
import { plural } from "@coursegit/core/text";
import { JUDGE_WEBHOOK } from "@coursegit/gate/record/judged-repos.queries";
import { NOT_SENT } from "@coursegit/portal/webhooks/format";
import { type DeliveryTally, tallyDeliveries } from "@coursegit/portal/webhooks/subscriptions.queries";
import { type Finding, fault, firstFew, warning } from "./check.ts";
import type { Installation } from "./installation.ts";

/**
 * How far back to look. A delivery is retried for three days, so one that was given up is reported for at least a week.
 */
const DAYS = 10;

/** Nothing is left to send for these, so there is no remedy. */
const OBSOLETE: (string | null)[] = [NOT_SENT.repositoryDeleted, NOT_SENT.pushForgotten];

export async function* checkDeliveries({ db }: Installation): AsyncIterable<Finding> {
  const tallies = (await tallyDeliveries(db, DAYS)).filter(({ result }) => !OBSOLETE.includes(result));
  for (const name of new Set(tallies.map(({ webhook }) => webhook))) {
    const own = tallies.filter(({ webhook }) => webhook === name);
    const waiting = own.filter(({ state }) => state === "pending");
    const failed = own.filter(({ state }) => state === "failed");
    const receiver = name === JUDGE_WEBHOOK ? "The judge" : `The webhook ${name}`;
    if (waiting.length > 0) {
      const problem = `${receiver} has not taken ${describe(waiting)}.`;
      yield warning(problem, `${remedy(name, waiting)} coursegit keeps trying for three days.`);
    }
    if (failed.length > 0) {
      // If a later delivery has arrived, the receiver works again, so this is only a warning.
      const report = own.find(({ state }) => state !== "pending")?.state === "failed" ? fault : warning;
      const problem = `${receiver} did not take ${describe(failed)}, and coursegit has given up.`;
      yield report(problem, `${remedy(name, failed)} ${howToResend(name, failed)}`);
    }
  }
}

function describe(tallies: DeliveryTally[]): string {
  const total = tallies.reduce((sum, { count }) => sum + count, 0);
  return `${plural(total, "ref update")} (${firstFew(tallies.map(({ result }) => String(result)))})`;
}

/** Advice that fits the newest of the failures. */
function remedy(name: string, [newest]: DeliveryTally[]): string {
  const result = newest?.result ?? "";
  const isJudge = name === JUDGE_WEBHOOK;
  const change = (setting: string, option: string): string =>
    isJudge
      ? `Correct the setting judge.${setting}, and restart the service.`
      : `Correct it (coursegit webhooks set ${name} ${option}).`;
  const changeUrl = change("backendUrl", "--url URL");

  if (result === NOT_SENT.judgeUnset) return "Put the setting judge back, and restart the service.";
  if (/^HTTP 40[13]/.test(result)) return `It does not accept the secret. ${change("authorization", "--secret")}`;
  if (/^HTTP 3/.test(result)) return `The address redirects, and redirects are not followed. ${changeUrl}`;
  if (/^HTTP (404|405|410)/.test(result))
    return `Nothing takes pushes at that address${isJudge ? "; oj-backend's ends in /api/" : ""}. ${changeUrl}`;
  if (/^HTTP/.test(result)) return "The receiver's own log should say why.";
  if (/certificate/i.test(result))
    return "Renew its certificate or, for a private CA, set NODE_EXTRA_CA_CERTS in the service's environment.";
  return `See that it is running, and that this server can reach it. Is the address wrong? ${changeUrl}`;
}

function howToResend(name: string, failed: DeliveryTally[]): string {
  const surelyUnread = /^HTTP [34]|ECONNREFUSED|ENOTFOUND|certificate/i;
  const mayRepeat = failed.some(({ result }) => result !== NOT_SENT.judgeUnset && !surelyUnread.test(result ?? ""));
  if (name !== JUDGE_WEBHOOK || !mayRepeat) return `Then run: coursegit webhooks redeliver ${name} --failed`;
  return [
    "The judge may have stored some of them, and counts a repeat as a second submission.",
    `List them (coursegit webhooks deliveries ${name} --state failed).`,
    `For each that the judge lacks, run: coursegit webhooks redeliver ${name} ID`,
  ].join(" ");
}
