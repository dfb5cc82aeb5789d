import type { Schemas } from "@coursegit/client/routes";
import { type Command, command, listCommand } from "../command.ts";
import { field } from "../field.ts";
import type { Column } from "../tables.ts";

const ALIAS: Column<Schemas["Alias"]>[] = ["id", "from", "to", "createdAt"];
const id = field("number", "As in aliases list");

export const aliasCommands: Command[] = [
  listCommand({
    usage: "aliases list [course]",
    describe: "List the old paths that still lead somewhere",
    route: "GET /aliases",
    shows: ALIAS,
  }),
  command({
    usage: "aliases add <from> <to>",
    describe: "Make an old path lead to a new one",
    fields: {
      from: field("text", "The old path, or its first names"),
      to: field("text", "A course, a task, a repository's path, or a folder of plain repositories"),
    },
    route: "POST /aliases",
    shows: ALIAS,
  }),
  command({
    usage: "aliases show <id>",
    describe: "Show an alias",
    fields: { id },
    route: "GET /aliases/{id}",
    shows: ALIAS,
  }),
  command({
    usage: "aliases delete <id>",
    describe: "Delete an alias",
    fields: { id },
    route: "DELETE /aliases/{id}",
    asks: "Delete the alias {id}? Clones that use its old path stop working.",
  }),
];
