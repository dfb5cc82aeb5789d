import { ACCESSES } from "@coursegit/core/facts";
import { choice, clearable, field } from "../command.ts";
import type { Command } from "../job.ts";

const REPO = "id path public defaultBranch branchChosen course task kind owner createdAt";
const changes = {
  path: clearable("text", "What reaches it in a clone URL"),
  public: field("flag", "Let anyone read it, without credentials"),
};

export const repoCommands: Command[] = [
  {
    usage: "repos list [place]",
    describe: "List the repositories that have been used",
    route: "LIST /repos",
    shows: "id path kind public createdAt",
  },
  { usage: "repos show <repo>", describe: "Show a repository", route: "GET /repos/{repo}", shows: REPO },
  {
    usage: "repos add <id>",
    describe: "Add a plain repository, which belongs to no course",
    fields: { id: field("text", "An ID of your choice"), ...changes },
    route: "PUT /repos/{id}",
    only: "new",
    shows: REPO,
  },
  {
    usage: "repos set <repo>",
    describe: "Change a repository",
    fields: { ...changes, "default-branch": field("text", "What a clone checks out, and whose pushes count") },
    route: "PUT /repos/{repo}",
    only: "existing",
    shows: REPO,
  },
  {
    usage: "repos upload <target> [file]",
    describe: "Push a zip's files as one commit",
    fields: {
      target: field("text", "A path like graphics/task1/_source, or an ID"),
      file: field("text", "The zip. Stdin where left out"),
      branch: field("text", "By default the default branch"),
      message: field("text", "The commit's message"),
      merge: field("flag", "Keep the files that the zip lacks"),
      unwrap: field("flag", "Take the files out of a folder that holds them all"),
      encoding: field("text", "The code page of its names, like gbk"),
      publish: field("flag", "For a task's source: also give it to students"),
      "dry-run": field("flag", "With --publish: list what would go out, and change nothing"),
    },
    shows: "branch commit changed files leftOut version=published.version",
    run: async (job) => (await import("../upload.ts")).upload(job),
  },
  {
    usage: "acl list <repo>",
    describe: "List who has access beyond their role",
    route: "LIST /repos/{repo}/acl",
    shows: "login access",
  },
  {
    usage: "acl set <repo> <login> <access>",
    describe: "Give a user access",
    fields: { access: choice(ACCESSES, "What they may do") },
    route: "PUT /repos/{repo}/acl/{login}",
    shows: "login access",
  },
  {
    usage: "acl remove <repo> <login>",
    describe: "Take that access away",
    route: "DELETE /repos/{repo}/acl/{login}",
    asks: "Take away the access of {login} to the repository {repo}?",
  },
];
