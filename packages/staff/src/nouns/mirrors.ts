import { type Command, command, listCommand, showAddSet } from "../command.ts";
import { choice, clearable, field } from "../field.ts";

const name = field("text", "The mirror's name");

export const mirrorCommands: Command[] = [
  listCommand({
    usage: "mirrors list",
    describe: "List the mirrors",
    route: "GET /mirrors",
    shows: ["name", "url", "repo", "course", "state", "copied", "pending", "failing", "error", "note"],
  }),
  ...showAddSet("mirrors", "<name>", "a mirror", {
    route: "PUT /mirrors/{name}",
    fields: {
      name,
      url: field("text", "Where to copy to, over SSH or HTTPS. {path} stands for a repository's path"),
      repo: field("text", "The repository to copy, by its path or ID"),
      course: field("text", "The course whose repositories are all copied"),
      username: clearable("text", "For HTTPS: the user name"),
      password: field("secret", "For HTTPS: ask for the password or token, or read it from stdin"),
      ca: clearable("file", "For HTTPS: the file of a private CA's certificate"),
      hostKey: clearable("file", "For SSH: a file with the other server's public host key"),
      privateKey: clearable("file", "For SSH: the file of a private key, in place of one that is made for the mirror"),
    },
    shows: [
      "name",
      "url",
      "repo",
      "course",
      "state",
      "copied",
      "pending",
      "failing",
      "error",
      "note",
      "publicKey",
      "hostKeys",
    ],
  }),
  command({
    usage: "mirrors delete <name>",
    describe: "Delete a mirror",
    fields: { name },
    route: "DELETE /mirrors/{name}",
    asks: "Delete the mirror {name} and its key or password? Its copies stay on the other server.",
  }),
  listCommand({
    usage: "mirrors repos <name>",
    describe: "List a mirror's repositories, each with the state of its copy",
    fields: { name, state: choice(["pending", "copied", "failing"], "Only those in this state") },
    route: "GET /mirrors/{name}/repos",
    shows: ["path", "state", "copiedAt", "nextAttemptAt", "error", "note"],
  }),
  command({
    usage: "mirrors retry <name>",
    describe: "Copy a mirror's repositories now",
    fields: {
      name,
      repo: field("text", "Only this repository, by its path or ID"),
      overwrite: field("flag", "Replace work on the other side that did not come from here"),
    },
    route: "POST /mirrors/{name}/retry",
    shows: ["name", "state", "copied", "pending", "failing"],
  }),
];
