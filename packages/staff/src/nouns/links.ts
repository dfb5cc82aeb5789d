import { type Command, command, type RouteValues } from "../command.ts";
import { field, local } from "../field.ts";
import type { Invocation } from "../invocation.ts";

const minutes = field("number", "How long a link lasts. Usually 7 days for a new account, else 10 minutes");

async function addLink(cli: Invocation<RouteValues<"POST /users/{login}/links">>): Promise<void> {
  const { login, ...body } = cli.values;
  const link = await (await cli.server()).call("POST /users/{login}/links", { params: { login }, body });
  const [{ note }, { formatTime }] = await Promise.all([import("../terminal.ts"), import("@coursegit/core/time")]);
  note(`This link signs in as ${link.login} once, until ${formatTime(new Date(link.expiresAt), await cli.zone())}.`);
  if (link.courses) note(`It works only in ${link.courses.join(" and ")}.`);
  cli.showLines(link, [link.url]);
}

async function invite(cli: Invocation<RouteValues<"POST /courses/{course}/links"> & { csv?: boolean }>): Promise<void> {
  const { course, csv, ...body } = cli.values;
  const server = await cli.server();
  const { items, skipped } = await server.call("POST /courses/{course}/links", { params: { course }, body });
  const { note, write } = await import("../terminal.ts");
  for (const { login, why } of skipped) note(`No link for ${login}: ${why}`);
  if (!csv || cli.json) return cli.showList([{ items }], ["login", "email", "url", "expiresAt"]);
  const [{ CSV_START, csvLine }, zone] = await Promise.all([import("@coursegit/core/spreadsheet"), cli.zone()]);
  const rows = items.map(({ login, name, email, url, expiresAt }) => [login, name, email, url, new Date(expiresAt)]);
  write(
    CSV_START + [["login", "name", "email", "url", "expires_at"], ...rows].map((row) => csvLine(row, zone)).join(""),
  );
}

export const linkCommands: Command[] = [
  command({
    usage: "links add <login>",
    describe: "Print a link that signs one user in",
    fields: { minutes },
    route: "POST /users/{login}/links",
    run: addLink,
  }),
  command({
    usage: "links invite <course>",
    describe: "Print a link for each member who has no password, key or token for the course yet",
    fields: { minutes, csv: local(field("flag", "Print CSV, for a mail merge")) },
    route: "POST /courses/{course}/links",
    run: invite,
  }),
];
