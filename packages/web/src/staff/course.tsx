import { dueTime } from "@coursegit/core/deadlines";
import { courseReport, STATES } from "@coursegit/operations/class-report";
import { getCourse } from "@coursegit/operations/provisioning/courses";
import { page } from "../frame/layout.tsx";
import { Due } from "../frame/parts.tsx";
import { visible } from "../frame/visible.ts";
import { href, type Visit } from "../frame/visit.ts";
import { LOOK, Shares } from "./states.tsx";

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
              ? STATES.map((state) => (
                  <a class={LOOK[state].tone} href={href(visit, `/-/staff/${task.path}`, { state })}>
                    {`${counts[state]} ${LOOK[state].label.toLowerCase()}`}
                  </a>
                ))
              : "Students only read this repository."}
          </p>
        </article>
      ))}
    </>,
  );
}
