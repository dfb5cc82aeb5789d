import type { Schemas } from "@coursegit/client/routes";
import { ACCESSES } from "@coursegit/core/facts";
import { type Command, command, listCommand } from "../command.ts";
import { choice, clearable, field, local } from "../field.ts";
import type { Column } from "../tables.ts";

const REPO: Column<Schemas["Repo"]>[] = [
  "id",
  "path",
  "public",
  "defaultBranch",
  "branchChosen",
  "course",
  "task",
  "kind",
  "owner",
  "createdAt",
];
const changes = {
  path: clearable("text", "What reaches it in a clone URL"),
  public: field("flag", "Let anyone read it, without credentials"),
};

export const repoCommands: Command[] = [
  listCommand({
    usage: "repos list [place]",
    describe: "List the repositories that have been used",
    route: "GET /repos",
    shows: ["id", "path", "kind", "public", "createdAt"],
  }),
  command({ usage: "repos show <repo>", describe: "Show a repository", route: "GET /repos/{id}", shows: REPO }),
  command({
    usage: "repos add <id>",
    describe: "Add a plain repository, which belongs to no course",
    fields: { id: field("text", "An ID of your choice"), ...changes },
    route: "PUT /repos/{id}",
    only: "new",
    shows: REPO,
  }),
  command({
    usage: "repos set <repo>",
    describe: "Change a repository",
    fields: { ...changes, defaultBranch: field("text", "What a clone checks out, and whose pushes count") },
    route: "PUT /repos/{id}",
    only: "existing",
    shows: REPO,
  }),
  command({
    usage: "repos upload <target> [file]",
    describe: "Push a zip's files as one commit",
    fields: {
      target: local(field("text", "A path like graphics/task1/_source, or an ID")),
      file: local(field("text", "The zip. Stdin where left out")),
      branch: field("text", "By default the default branch"),
      message: field("text", "The commit's message"),
      merge: field("flag", "Keep the files that the zip lacks"),
      unwrap: field("flag", "Take the files out of a folder that holds them all"),
      encoding: field("text", "The code page of its names, like gbk"),
      publish: field("flag", "For a task's source: also give it to students"),
      dryRun: field("flag", "With --publish: list what would go out, and change nothing"),
    },
    route: "POST /content/upload",
    run: async (cli) => (await import("../upload.ts")).upload(cli),
  }),
  listCommand({
    usage: "acl list <repo>",
    describe: "List who has access beyond their role",
    route: "GET /repos/{id}/acl",
    shows: ["login", "access"],
  }),
  command({
    usage: "acl set <repo> <login> <access>",
    describe: "Give a user access",
    fields: { access: choice(ACCESSES, "What they may do") },
    route: "PUT /repos/{id}/acl/{login}",
    shows: ["login", "access"],
  }),
  command({
    usage: "acl remove <repo> <login>",
    describe: "Take that access away",
    route: "DELETE /repos/{id}/acl/{login}",
    asks: "Take away the access of {login} to the repository {id}?",
  }),
];
