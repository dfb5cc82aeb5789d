/** The format that docs/backends/judge.md describes. */
import { cloneUrls } from "@coursegit/core/settings";
import { findJudgedRepo } from "@coursegit/gate/record/judged-repos.queries";
import { type DeliveryFormat, NOT_SENT } from "./format.ts";

export const judgeSubmission: DeliveryFormat = {
  async message({ db, settings }, { push }) {
    const { judge } = settings;
    if (!judge) return NOT_SENT.judgeUnset;
    const repo = await findJudgedRepo(db, push.repoId);
    if (!repo) return NOT_SENT.repositoryDeleted;
    return {
      url: `${judge.backendUrl.replace(/\/?$/, "/")}internal/submission`,
      headers: { Authorization: judge.authorization },
      body: JSON.stringify({
        assignment_uid: repo.assignmentUuid,
        upstream: cloneUrls(settings, `${repo.course}/${repo.task}/${repo.group}`).ssh,
        additional_data: repo.additionalData ?? undefined,
      }),
    };
  },

  // Retry only a request that surely never arrived. The judge counts a repeat as a second submission, and can answer
  // 500 after it has stored the first.
  retries: ({ kind }) => kind === "unsent",
};
