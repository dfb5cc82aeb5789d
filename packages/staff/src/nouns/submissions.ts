import { type Command, command } from "../command.ts";
import { field, local } from "../field.ts";

const SUBMISSIONS = "/courses/{course}/tasks/{task}/submissions";

const owner = field("text", "A student's login, or a team");
const at = (usual: string) => field("text", `A time, now, or due for each owner's deadline. By default ${usual}`);

export const submissionCommands: Command[] = [
  command({
    usage: "submissions <course/task>",
    describe: "List what each student or group has pushed",
    fields: { at: at("now") },
    route: `GET ${SUBMISSIONS}`,
    run: async (cli) => (await import("../submissions.ts")).listSubmissions(cli),
  }),
  command({
    usage: "accept <course/task> <owner> <commit>",
    describe: "Make a commit the submission, whatever was pushed",
    fields: {
      owner,
      commit: field("text", "A hash, branch or tag of their repository"),
      reason: field("text", "Why. Staff and the owner see it"),
    },
    route: `PUT ${SUBMISSIONS}/{owner}`,
    shows: ["owner", "commit", "pushedAt", "pushedBy", "state"],
  }),
  command({
    usage: "unaccept <course/task> <owner>",
    describe: "Take that back, so that their pushes count again",
    fields: { owner },
    route: `DELETE ${SUBMISSIONS}/{owner}`,
    asks: "Take back the accepted commit of {owner} for {course}/{task}? Their work may become late or missing.",
  }),
  command({
    usage: "collect <course/task> [dir]",
    describe: "Clone every submission, and write a manifest",
    fields: {
      dir: local(field("text", "By default COURSE-TASK")),
      at: at("due"),
      jobs: local(field("number", "How many to fetch at once. By default 8")),
    },
    route: `GET ${SUBMISSIONS}`,
    run: async (cli) => (await import("../collect/collect.ts")).collect(cli),
  }),
];
