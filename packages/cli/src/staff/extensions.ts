/** An extension's own times stay put when the task's move, and can so end up giving less time than everyone has. */
import type { Job } from "./job.ts";
import { note } from "./terminal.ts";

type Times = { dueAt: string | null; closesAt: string | null };

const earlier = (own: string | null, usual: string | null): boolean =>
  own !== null && usual !== null && Date.parse(own) < Date.parse(usual);

export async function noteShortExtensions(job: Job): Promise<void> {
  const [server, route] = [await job.server(), job.path("/courses/{course}/tasks/{task}")];
  const task = await server.call<Times>("GET", route);
  const extensions = await server.all<{ owner: string; effective: Times }>(`${route}/extensions`);
  for (const { owner, effective } of extensions) {
    if (!earlier(effective.dueAt, task.dueAt) && !earlier(effective.closesAt, task.closesAt)) continue;
    const remove = `coursegit extensions remove ${job.fill("{course}/{task}")} ${owner}`;
    note(`The extension of ${owner} gives less time than the task does. If that is not meant: ${remove}`);
  }
}
