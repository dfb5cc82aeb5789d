/** The API's list of a task's submissions, for its staff. */
import { type Page, type PageRequest, pageByName } from "@coursegit/core/paging";
import type { Caller } from "@coursegit/gate/identity/caller";
import type { Moment } from "@coursegit/gate/receipt/submissions";
import type { Services } from "@coursegit/gate/services";
import { authorizeTask, type TaskName } from "../frame/authorize.ts";
import { describeOwners, type ReportRow, studentsInNoTeam } from "./class-report.ts";
import { listSubmissions } from "./list-submissions.ts";

export async function reviewSubmissions(
  services: Services,
  caller: Caller,
  name: TaskName,
  query: PageRequest & { at?: Moment },
): Promise<Page<ReportRow> & { taskId: number; inNoTeam: string[] | null }> {
  const standing = await authorizeTask(services, caller, name, "review");
  const all = await listSubmissions(services, standing.course, standing.task, query.at ?? null);
  const { items, next } = pageByName(all, query, ({ owner }) => owner);
  const inNoTeam = await studentsInNoTeam(services, caller, standing, all);
  return { items: await describeOwners(services, caller, standing, items), next, taskId: standing.task.id, inNoTeam };
}
