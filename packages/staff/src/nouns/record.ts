import { choice, clearable, field, showAddSet } from "../command.ts";
import type { Command } from "../job.ts";

const DELIVERY = "id createdAt user ref after state attempts lastResult nextAttemptAt";
const repo = field("repo", "Only this repository, by its path or ID");
const name = field("text", "The webhook's name");

export const recordCommands: Command[] = [
  {
    usage: "pushes list [place]",
    describe: "List pushes, oldest first",
    fields: { repo, user: field("text", "Only this user's") },
    route: "LIST /pushes",
    shows: "pushedAt user path ref before after rewound transport",
  },
  {
    usage: "audit list [course]",
    describe: "List reads, refusals and changes, oldest first",
    fields: {
      repo,
      actor: field("text", "Only what this user did"),
      kind: choice(["read", "refusal", "change"], "Only this kind"),
      since: field("start", "Only from this time on"),
    },
    route: "LIST /audit",
    shows: "at kind actor action target address detail",
  },
  { usage: "webhooks list", describe: "List the webhooks", route: "LIST /webhooks", shows: "name url course" },
  ...showAddSet("webhooks", "<name>", "a webhook", {
    route: "/webhooks/{name}",
    fields: {
      name,
      url: field("text", "Where to send each push"),
      course: clearable("text", "The only course whose pushes are sent"),
      secret: field("secret", "Ask for the signing secret, or read it from stdin. Otherwise add makes one"),
    },
    shows: "name url course secret createdAt",
  }),
  {
    usage: "webhooks delete <name>",
    describe: "Delete a webhook",
    fields: { name },
    route: "DELETE /webhooks/{name}",
    asks: "Delete the webhook {name} and its deliveries? This cannot be undone.",
  },
  {
    usage: "webhooks deliveries <name>",
    describe: "List what a webhook has sent, or will",
    fields: { name, state: choice(["pending", "delivered", "failed"], "Only those in this state") },
    route: "LIST /webhooks/{name}/deliveries",
    shows: DELIVERY,
  },
  {
    usage: "webhooks redeliver <name> [id]",
    describe: "Send a delivery again, or all that have failed",
    fields: { name, id: field("text", "From webhooks deliveries"), failed: field("flag", "All that have failed") },
    route: "POST /webhooks/{name}/deliveries/{id}/redeliver",
    shows: DELIVERY,
    run: async (job) => (await import("../redeliver.ts")).redeliver(job),
  },
];
