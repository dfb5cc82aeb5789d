import { field } from "../command.ts";
import type { Command } from "../job.ts";

const SUBMISSIONS = "/courses/{course}/tasks/{task}/submissions";

const owner = field("text", "A student's login, or a team");
const at = (usual: string) => field("text", `A time, now, or due for each owner's deadline. By default ${usual}`);

export const submissionCommands: Command[] = [
  {
    usage: "submissions <course/task>",
    describe: "List what each student or group has pushed",
    fields: { at: at("now") },
    shows: "owner members commit pushedAt late extended state",
    run: async (job) => (await import("../submissions.ts")).listSubmissions(job),
  },
  {
    usage: "accept <course/task> <owner> <commit>",
    describe: "Make a commit the submission, whatever was pushed",
    fields: {
      owner,
      commit: field("text", "A hash, branch or tag of their repository"),
      reason: field("text", "Why. Staff and the owner see it"),
    },
    route: `PUT ${SUBMISSIONS}/{owner}`,
    shows: "owner commit pushedAt pushedBy state",
  },
  {
    usage: "unaccept <course/task> <owner>",
    describe: "Take that back, so that their pushes count again",
    fields: { owner },
    route: `DELETE ${SUBMISSIONS}/{owner}`,
    asks: "Take back the accepted commit of {owner} for {course}/{task}? Their work may become late or missing.",
  },
  {
    usage: "collect <course/task> [dir]",
    describe: "Clone every submission, and write a manifest",
    fields: {
      dir: field("text", "By default COURSE-TASK"),
      at: at("due"),
      jobs: field("number", "How many to fetch at once. By default 8"),
    },
    run: async (job) => (await import("../collect/collect.ts")).collect(job),
  },
];
