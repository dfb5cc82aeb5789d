/** The staff's page of a course: for each task, how many are on time, late or missing. */
import { dueTime } from "@coursegit/core/deadlines";
import { STATE_LABELS } from "@coursegit/core/submission-state";
import { getCourse } from "../../courses/courses.ts";
import { page } from "../../frame/pages/layout.tsx";
import { Due } from "../../frame/pages/parts.tsx";
import { STATE_TONES } from "../../frame/pages/submission.tsx";
import { visible } from "../../frame/pages/visible.ts";
import { href, type Visit } from "../../frame/pages/visit.ts";
import { courseReport } from "../class-report.ts";
import { Shares, statesToShow } from "./states.tsx";

export async function coursePage(visit: Visit, name: string): Promise<Response> {
  const course = await getCourse(visit.services, visit.caller, name);
  const tasks = (await courseReport(visit.services, visit.caller, name))
    .map((one) => ({ ...one, due: dueTime(one.task) }))
    .sort((a, b) => (a.due?.getTime() ?? Number.MAX_VALUE) - (b.due?.getTime() ?? Number.MAX_VALUE));
  const title = course.title ?? course.name;
  return page(
    visit,
    { title },
    <>
      <h1>{visible(title)}</h1>
      {tasks.length === 0 && <p class="quiet">There is no task for you to review yet.</p>}
      {tasks.map(({ task, counts, due }) => (
        <article class="card task">
          <header class="heading">
            <h2>
              <a href={href(visit, `/-/staff/${task.path}`)}>{visible(task.title ?? task.name)}</a>
            </h2>
            <Due at={due} zone={course.timezone} />
          </header>
          {counts && <Shares counts={counts} due={due} />}
          <p class="legend">
            {counts
              ? statesToShow(counts).map((state) => (
                  <a class={STATE_TONES[state]} href={href(visit, `/-/staff/${task.path}`, { state })}>
                    {`${counts[state]} ${STATE_LABELS[state].toLowerCase()}`}
                  </a>
                ))
              : "Students only read this repository."}
          </p>
        </article>
      ))}
    </>,
  );
}
