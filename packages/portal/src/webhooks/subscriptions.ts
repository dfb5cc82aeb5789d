/** The admin's view of webhooks. Nobody else may set or see one: its URL makes the server send requests. */
import { checkText, quoted } from "@coursegit/core/fields";
import { NAME_RULE, parseName } from "@coursegit/core/names";
import type { Page, PageRequest } from "@coursegit/core/paging";
import { throwRefusal } from "@coursegit/core/refusal";
import { randomId } from "@coursegit/core/secrets";
import { type Db, transaction, upserting } from "@coursegit/db/connection";
import { authorize } from "@coursegit/gate/access/authorize";
import type { Caller } from "@coursegit/gate/identity/caller";
import { auditChange } from "@coursegit/gate/logging/audit";
import { JUDGE_WEBHOOK } from "@coursegit/gate/record/judged-repos.queries";
import type { Services } from "@coursegit/gate/services";
import { authorizeCourse } from "../frame/authorize.ts";
import { endPauses, requeueDelivery } from "./delivery-queue.queries.ts";
import {
  type Delivery,
  findDelivery,
  findWebhook,
  insertWebhook,
  pageOfDeliveries,
  pageOfWebhooks,
  removeDeliveries,
  removeWebhook,
  updateWebhook,
  type Webhook,
} from "./subscriptions.queries.ts";
import { MAX_URL_LENGTH, type WebhookChanges } from "./subscriptions.shapes.ts";

function authorizeWebhook(services: Services, caller: Caller, typed: string): string {
  authorize(services, caller, { on: "site" }, null, `webhook ${typed}`);
  return parseName(typed) ?? throwRefusal("invalid", `${quoted(typed)} is not a valid webhook name.`, `${NAME_RULE}.`);
}

async function requireWebhook(db: Db, name: string): Promise<Webhook> {
  return (
    (await findWebhook(db, name)) ??
    throwRefusal("not-found", `There is no webhook ${name}.`, "Check the list of webhooks.")
  );
}

export function getWebhook(services: Services, caller: Caller, typed: string): Promise<Webhook> {
  return requireWebhook(services.db, authorizeWebhook(services, caller, typed));
}

export function listWebhooks(services: Services, caller: Caller, query: PageRequest): Promise<Page<Webhook>> {
  authorize(services, caller, { on: "site" }, null, "webhooks");
  return pageOfWebhooks(services.db, query);
}

/** The result has a `secret` only if one was made here. */
export async function putWebhook(
  services: Services,
  caller: Caller,
  typed: string,
  { url, secret, course }: WebhookChanges,
): Promise<Webhook & { created: boolean; secret?: string }> {
  const name = authorizeWebhook(services, caller, typed);
  if (name === JUDGE_WEBHOOK)
    throwRefusal("invalid", `The name ${name} is reserved.`, "Change the setting judge instead.");
  if (url !== undefined) checkUrl(url);
  if (secret === "")
    throwRefusal("invalid", "The secret is empty.", "Leave it out, and a new webhook gets a random one.");
  checkText("secret", secret);
  const courseId =
    typeof course === "string" ? (await authorizeCourse(services, caller, course, "change")).course.id : course;

  return upserting(services.db, async (tx) => {
    const before = await findWebhook(tx, name);
    let made: string | undefined;
    if (before) {
      await updateWebhook(tx, before.id, { url, secret, courseId });
      // Retry at once: the change may have mended what made deliveries fail.
      await endPauses(tx, before.id);
    } else {
      if (url === undefined)
        throwRefusal("invalid", "A new webhook needs a url.", "Give the address that pushes are sent to.");
      const signing = secret ?? randomId(32);
      await insertWebhook(tx, { name, url, secret: signing, courseId });
      if (secret === undefined) made = signing;
    }
    // Only the host goes into the audit log, because the rest of a URL often holds a token.
    const detail = JSON.stringify({ host: url && new URL(url).host, secret: (secret ?? made) && "(set)", course });
    await auditChange(tx, caller, { action: before ? "change webhook" : "add webhook", target: name, detail });
    return { ...(await requireWebhook(tx, name)), created: !before, secret: made };
  });
}

function checkUrl(url: string): void {
  checkText("url", url, MAX_URL_LENGTH);
  if (!/^https?:\/\/[^\s/]\S*$/i.test(url) || !URL.canParse(url)) {
    throwRefusal(
      "invalid",
      "The url is not an http or https address.",
      "Give one like https://judge.uni.example/pushes.",
    );
  }
}

export async function deleteWebhook(services: Services, caller: Caller, typed: string): Promise<void> {
  const { id, name } = await getWebhook(services, caller, typed);
  // Delete the deliveries in batches first. Pushes cannot be recorded while the webhook's row is locked, so deleting
  // that row must be quick.
  await removeDeliveries(services.db, id);
  await transaction(services.db, async (tx) => {
    await removeWebhook(tx, id);
    await auditChange(tx, caller, { action: "delete webhook", target: name });
  });
}

export async function listDeliveries(
  services: Services,
  caller: Caller,
  typed: string,
  query: PageRequest & { state?: Delivery["state"] },
): Promise<Page<Delivery>> {
  const { id } = await getWebhook(services, caller, typed);
  return pageOfDeliveries(services.db, id, query, query.state);
}

export async function redeliver(services: Services, caller: Caller, typed: string, uid: string): Promise<Delivery> {
  const { id, name } = await getWebhook(services, caller, typed);
  const requireDelivery = async (db: Db): Promise<Delivery> =>
    (await findDelivery(db, id, uid)) ??
    throwRefusal(
      "not-found",
      `${name} has no delivery ${quoted(uid)}.`,
      "Take the id from the list of its deliveries.",
    );
  return transaction(services.db, async (tx) => {
    await requireDelivery(tx);
    if (!(await requeueDelivery(tx, uid)))
      throwRefusal("conflict", "This delivery is being sent just now.", "Try again in a minute.");
    await auditChange(tx, caller, { action: "redeliver", target: name, detail: uid });
    return requireDelivery(tx);
  });
}
