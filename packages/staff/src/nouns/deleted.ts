import { type Command, command, listCommand } from "../command.ts";
import { field, local } from "../field.ts";

const KINDS = [
  { kind: "course", what: "course", positional: "course", name: "{course}", route: "DELETE /courses/{course}" },
  {
    kind: "task",
    what: "task",
    positional: "course/task",
    name: "{course}/{task}",
    route: "DELETE /courses/{course}/tasks/{task}",
  },
  { kind: "repo", what: "repository", positional: "repo", name: "{id}", route: "DELETE /repos/{id}" },
] as const;

function deleteRestorePurge({ kind, what, positional, name, route }: (typeof KINDS)[number]): Command[] {
  const fields = {
    name: local(field("text", "As in deleted list")),
    id: local(field("text", "Which one, where several had this name")),
  };
  return [
    command({
      usage: `${kind}s delete <${positional}>`,
      describe: `Take a ${what} out of service. It can be restored`,
      route,
      asks: `Delete the ${what} ${name}? It can be restored for a time${kind === "course" ? ", by the admin or a delegate only" : ""}.`,
    }),
    command({
      usage: `${kind}s restore <name>`,
      describe: `Put a deleted ${what} back`,
      fields,
      run: async (cli) => (await import("../deleted.ts")).restore(cli, kind),
    }),
    command({
      usage: `${kind}s purge <name>`,
      describe: `Destroy a deleted ${what} for good`,
      fields,
      asks: `Destroy the deleted ${what} {name} and all work in it? This cannot be undone.`,
      run: async (cli) => (await import("../deleted.ts")).purge(cli, kind),
    }),
  ];
}

export const deletedCommands: Command[] = [
  ...KINDS.flatMap(deleteRestorePurge),
  listCommand({
    usage: "deleted list [course]",
    describe: "List deleted courses, tasks and repositories",
    route: "GET /deleted",
    shows: ["kind", "name", "id", "deletedAt", "restorableUntil"],
  }),
  command({
    usage: "deleted purge",
    describe: "Destroy all that is past its time to be restored",
    asks: "Destroy all deleted things that can no longer be restored? This cannot be undone.",
    async run(cli) {
      await cli.confirm();
      const { purged } = await (await cli.server()).call("POST /purge");
      await cli.showList([{ items: purged }], ["kind", "name", "id"]);
    },
  }),
];
