import { field } from "../command.ts";
import type { Command, Job } from "../job.ts";

type Link = Record<"login" | "url" | "expiresAt", string> & Record<"name" | "email", string | null>;

const minutes = field("number", "How long a link lasts. Usually 7 days for a new account, else 10 minutes");

async function addLink(job: Job): Promise<void> {
  const link = await job.call<Link & { courses?: string[] | null }>();
  const [{ note }, { formatTime }] = await Promise.all([import("../terminal.ts"), import("@coursegit/core/time")]);
  note(`This link signs in as ${link.login} once, until ${formatTime(new Date(link.expiresAt), await job.zone())}.`);
  if (link.courses) note(`It works only in ${link.courses.join(" and ")}.`);
  await job.show(link, [link.url]);
}

async function invite(job: Job): Promise<void> {
  const csv = job.take<boolean>("csv");
  const { items, skipped } = await job.call<{ items: Link[]; skipped: { login: string; why: string }[] }>();
  const { note, write } = await import("../terminal.ts");
  for (const { login, why } of skipped) note(`No link for ${login}: ${why}`);
  if (!csv || job.json) return job.list([items]);
  const [{ CSV_START, csvLine }, zone] = await Promise.all([import("@coursegit/core/spreadsheet"), job.zone()]);
  const rows = items.map(({ login, name, email, url, expiresAt }) => [login, name, email, url, new Date(expiresAt)]);
  write(
    CSV_START + [["login", "name", "email", "url", "expires_at"], ...rows].map((row) => csvLine(row, zone)).join(""),
  );
}

export const linkCommands: Command[] = [
  {
    usage: "links add <login>",
    describe: "Print a link that signs one user in",
    fields: { minutes },
    route: "POST /users/{login}/links",
    run: addLink,
  },
  {
    usage: "links invite <course>",
    describe: "Print a link for each member who has no password, key or token for the course yet",
    fields: { minutes, csv: field("flag", "Print CSV, for a mail merge") },
    route: "POST /courses/{course}/links",
    shows: "login email url expiresAt",
    run: invite,
  },
];
