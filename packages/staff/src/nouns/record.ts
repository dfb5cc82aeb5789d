import type { Schemas } from "@coursegit/client/routes";
import { type Command, command, listCommand, showAddSet } from "../command.ts";
import { choice, clearable, field, local } from "../field.ts";
import type { Column } from "../tables.ts";

const DELIVERY: Column<Schemas["Delivery"]>[] = [
  "id",
  "createdAt",
  "user",
  "ref",
  "after",
  "state",
  "attempts",
  "lastResult",
  "nextAttemptAt",
];
const repo = field("repo", "Only this repository, by its path or ID");
const name = field("text", "The webhook's name");

export const recordCommands: Command[] = [
  listCommand({
    usage: "pushes list [place]",
    describe: "List pushes, oldest first",
    fields: { repo, user: field("text", "Only this user's") },
    route: "GET /pushes",
    shows: ["pushedAt", "user", "path", "ref", "before", "after", "rewound", "transport"],
  }),
  listCommand({
    usage: "audit list [course]",
    describe: "List reads, refusals and changes, oldest first",
    fields: {
      repo,
      actor: field("text", "Only what this user did"),
      kind: choice(["read", "refusal", "change"], "Only this kind"),
      since: field("start-time", "Only from this time on"),
    },
    route: "GET /audit",
    shows: ["at", "kind", "actor", "action", "target", "address", "detail"],
  }),
  listCommand({
    usage: "webhooks list",
    describe: "List the webhooks",
    route: "GET /webhooks",
    shows: ["name", "url", "course"],
  }),
  ...showAddSet("webhooks", "<name>", "a webhook", {
    route: "PUT /webhooks/{name}",
    fields: {
      name,
      url: field("text", "Where to send each push"),
      course: clearable("text", "The only course whose pushes are sent"),
      secret: field("secret", "Ask for the signing secret, or read it from stdin. Otherwise add makes one"),
    },
    shows: ["name", "url", "course", "secret", "createdAt"],
  }),
  command({
    usage: "webhooks delete <name>",
    describe: "Delete a webhook",
    fields: { name },
    route: "DELETE /webhooks/{name}",
    asks: "Delete the webhook {name} and its deliveries? This cannot be undone.",
  }),
  listCommand({
    usage: "webhooks deliveries <name>",
    describe: "List what a webhook has sent, or will",
    fields: { name, state: choice(["pending", "delivered", "failed"], "Only those in this state") },
    route: "GET /webhooks/{name}/deliveries",
    shows: DELIVERY,
  }),
  command({
    usage: "webhooks redeliver <name> [id]",
    describe: "Send a delivery again, or all that have failed",
    fields: {
      name,
      id: field("text", "From webhooks deliveries"),
      failed: local(field("flag", "All that have failed")),
    },
    route: "POST /webhooks/{name}/deliveries/{id}/redeliver",
    run: async (cli) => (await import("../redeliver.ts")).redeliver(cli, DELIVERY),
  }),
];
