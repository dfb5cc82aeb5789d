import { type Command, command, listCommand, showAddSet } from "../command.ts";
import { field } from "../field.ts";

const name = field("text", "The delegation's name");

export const delegationCommands: Command[] = [
  listCommand({
    usage: "delegations list",
    describe: "List who has which prefix",
    route: "GET /delegations",
    shows: ["name", "user", "prefix"],
  }),
  ...showAddSet("delegations", "<name>", "a delegation", {
    route: "PUT /delegations/{name}",
    fields: {
      name,
      user: field("text", "The login of the user who gets the prefix"),
      prefix: field("text", "Like cs, which covers cs, cs-graphics and cs/tools"),
    },
    shows: ["name", "user", "prefix", "createdAt"],
  }),
  command({
    usage: "delegations delete <name>",
    describe: "Take a prefix back",
    fields: { name },
    route: "DELETE /delegations/{name}",
    asks: "Delete the delegation {name}? Its user stays an instructor of the courses that they made.",
  }),
];
