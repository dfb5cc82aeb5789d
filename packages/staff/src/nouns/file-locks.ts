import { type Command, command, listCommand } from "../command.ts";
import { field } from "../field.ts";

const repo = field("repo-or-path", "A path like graphics/project/red, or an ID");
const file = field("text", "From the repository's top folder, like art/logo.png");

export const fileLockCommands: Command[] = [
  listCommand({
    usage: "locks list <repo>",
    describe: "List the locked files",
    fields: { repo },
    route: "GET /locks",
    shows: ["user", "createdAt", "active", "file"],
  }),
  command({
    usage: "locks add <repo> <file>",
    describe: "Lock a file",
    fields: { repo, file, user: field("text", "The login of the holder, if that is not you") },
    route: "POST /locks",
    shows: ["file", "user", "createdAt"],
  }),
  command({
    usage: "locks remove <repo> [file]",
    describe: "Unlock a file",
    fields: {
      repo,
      file,
      user: field("text", "In place of a file: remove all locks of this login"),
      force: field("flag", "Needed for someone else's lock"),
    },
    route: "DELETE /locks",
  }),
];
