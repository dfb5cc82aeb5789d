/** The staff's page of a task: a summary, the table of submissions, and the form for extensions. */
import { dueTime } from "@coursegit/core/deadlines";
import type { Refusal } from "@coursegit/core/refusal";
import { STATE_LABELS, STATES } from "@coursegit/core/submission-state";
import type { TaskName } from "../../frame/authorize.ts";
import type { FormFields } from "../../frame/pages/forms.tsx";
import { noticeOf, page } from "../../frame/pages/layout.tsx";
import { Due, Pager } from "../../frame/pages/parts.tsx";
import { STATE_TONES } from "../../frame/pages/submission.tsx";
import { visible } from "../../frame/pages/visible.ts";
import { href, type Query, type Visit } from "../../frame/pages/visit.ts";
import { getTask } from "../../tasks/tasks.ts";
import { pushHistory, type ReportRow, taskReport } from "../class-report.ts";
import { PushChart } from "./chart.tsx";
import { ExtensionForm } from "./extension-form.tsx";
import { Shares, statesToShow } from "./states.tsx";
import { SubmissionTable } from "./table.tsx";

const ROWS_PER_PAGE = 200;

const NOTICES = { granted: "The extension was granted.", removed: "The extension was removed." };

/** So that "novak" finds Novák. */
const fold = (text: string): string => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** `refused` holds the refusal and the typed values when the extension form has to be shown again. */
export async function taskPage(visit: Visit, name: TaskName, refused?: { refusal: Refusal; field: FormFields }) {
  const { services, caller, c } = visit;
  const report = await taskReport(services, caller, name);
  const { course, task, counts } = report;
  const { title, path } = await getTask(services, caller, name);
  const due = dueTime(task);

  const state = STATES.find((one) => one === c.req.query("state"));
  const find = c.req.query("find")?.trim().slice(0, 100) ?? "";
  const wanted = fold(find);
  const matches = ({ owner, people }: ReportRow): boolean =>
    fold([owner, ...people.flatMap(({ login, name }) => [login, name])].join(" ")).includes(wanted);
  const noted = report.rows.filter((row) => row.notes.length > 0);
  const notes = c.req.query("notes") ? "only" : undefined;
  const rows = (notes ? noted : report.rows).filter(
    (row) => (!state || row.state === state) && (!find || matches(row)),
  );
  const pages = Math.ceil(rows.length / ROWS_PER_PAGE);
  const number = Math.max(1, Math.min(Math.floor(Number(c.req.query("page"))) || 1, pages));
  const link = (query: Query): string => href(visit, `/-/staff/${path}`, { state, find, notes, ...query });
  const extend = (owner: string): string => `${link({ page: number, owner })}#extension`;
  const form = report.mayChange && (
    <ExtensionForm report={report} field={refused?.field ?? ((key) => (key === "owner" && c.req.query(key)) || "")} />
  );

  return page(
    visit,
    { title: title ?? path, refusal: refused?.refusal, notice: noticeOf(visit, NOTICES) },
    <>
      <header class="heading">
        <h1>
          <a href={href(visit, `/-/staff/${course.name}`)}>{course.name}</a> / {visible(title ?? task.name)}
        </h1>
        <Due at={due} zone={course.timezone} />
      </header>
      {refused && form}
      {report.inNoTeam.length > 0 && (
        <p class="notice warn">
          In no team of this task, so unable to hand in and not counted below ({report.inNoTeam.length}):{" "}
          {visible(report.inNoTeam.join(", "), 500)}
        </p>
      )}
      <section class="card" aria-label="Summary">
        <nav class="tiles" aria-label="Show only">
          <a href={link({ state: null })} aria-current={state ? undefined : "true"}>
            <strong>{report.rows.length}</strong>{" "}
            {(task.mode === "group" ? "Group" : "Student") + (report.rows.length === 1 ? "" : "s")}
          </a>
          {statesToShow(counts).map((one) => (
            <a class={STATE_TONES[one]} href={link({ state: one })} aria-current={one === state ? "true" : undefined}>
              <strong>{counts[one]}</strong> {STATE_LABELS[one]}
            </a>
          ))}
        </nav>
        <Shares counts={counts} due={due} />
        <PushChart history={await pushHistory(services, report)} zone={course.timezone} due={due !== null} />
      </section>
      <div class="heading">
        <form action={href(visit, `/-/staff/${path}`)} class="search">
          {state && <input type="hidden" name="state" value={state} />}
          <input
            type="search"
            name="find"
            value={find}
            aria-label="Find by login or name"
            placeholder="Login or name"
          />
          <button type="submit" class="secondary">
            Find
          </button>
        </form>
        {notes ? (
          <a href={link({ notes: null })}>Also those without notes</a>
        ) : (
          noted.length > 0 && (
            <a href={link({ notes: "only", state: null, find: null })}>{`Only the ${noted.length} with notes`}</a>
          )
        )}
        <a href={href(visit, `/-/staff/${path}/table.csv`)}>Download the table (CSV)</a>
      </div>
      {rows.length === 0 ? (
        <p class="quiet">Nobody is on this list.</p>
      ) : (
        <SubmissionTable
          report={report}
          rows={rows.slice((number - 1) * ROWS_PER_PAGE, number * ROWS_PER_PAGE)}
          extend={extend}
        />
      )}
      <Pager
        before={number > 1 ? [`Page ${number - 1}`, link({ page: number - 1 })] : null}
        after={number < pages ? [`Page ${number + 1} of ${pages}`, link({ page: number + 1 })] : null}
      />
      {!refused && form}
    </>,
  );
}
