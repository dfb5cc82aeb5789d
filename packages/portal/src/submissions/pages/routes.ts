/** The staff's pages, under /-/staff. */
import { type Deadlines, dueTime, type Extension } from "@coursegit/core/deadlines";
import { throwRefusal } from "@coursegit/core/refusal";
import { formatTime } from "@coursegit/core/time";
import { parseTypedTime } from "@coursegit/core/typed-time";
import { Hono } from "hono";
import { type FormFields, orShowAgain, readForm } from "../../frame/pages/forms.tsx";
import { type Pages, redirect, requireSession } from "../../frame/pages/visit.ts";
import { MAX_DAYS } from "../../tasks/extensions.shapes.ts";
import { deleteExtension, putExtension } from "../../tasks/extensions.ts";
import { getTask } from "../../tasks/tasks.ts";
import { taskReport } from "../class-report.ts";
import { coursePage } from "./course.tsx";
import { reportCsv } from "./csv.ts";
import { taskPage } from "./task.tsx";

export function staffPages(): Pages {
  const app: Pages = new Hono();
  app.get("/staff/:course", (c) => coursePage(c.var.visit, c.req.param("course")));
  app.get("/staff/:course/:task", (c) => taskPage(c.var.visit, c.req.param()));

  app.get("/staff/:course/:task/table.csv", async (c) => {
    const report = await taskReport(c.var.visit.services, c.var.visit.caller, c.req.param());
    return c.body(await reportCsv(report), 200, {
      "content-type": "text/csv; charset=utf-8",
      "content-disposition": `attachment; filename="${report.course.name}-${report.task.name}.csv"`,
    });
  });

  app.post("/staff/:course/:task/extension", async ({ var: { visit }, req }) => {
    requireSession(visit);
    const { services, caller } = visit;
    const field = await readForm(visit);
    const name = { ...req.param(), owner: field("owner").trim() };
    const task = await getTask(services, caller, name);
    async function change(): Promise<Response> {
      const removing = field("remove") !== "";
      if (removing) await deleteExtension(services, caller, name);
      else await putExtension(services, caller, name, extensionOf(field, task, task.timezone));
      return redirect(visit, `/-/staff/${task.path}`, { find: name.owner, done: removing ? "removed" : "granted" });
    }
    return orShowAgain(change, (refusal) => taskPage(visit, name, { refusal, field }));
  });
  return app;
}

/** The form replaces the whole extension: a field left empty is cleared. */
function extensionOf(field: FormFields, task: Deadlines, zone: string): Extension {
  const time = (name: string): Date | null => (field(name).trim() ? parseTypedTime(field(name), zone) : null);
  const typed = field("days").trim();
  const days = typed ? Number(typed) : null;
  if (days !== null && !(/^\d+$/.test(typed) && days >= 1 && days <= MAX_DAYS)) {
    throwRefusal("invalid", "That is not a number of days.", `Give a whole number from 1 to ${MAX_DAYS}.`);
  }
  const extension = { days, dueAt: time("due"), closesAt: time("closes") };
  if (Object.values(extension).every((value) => value === null)) {
    throwRefusal("invalid", "This extension would extend nothing.", "Give a number of days, or a new due time.");
  }
  // An extension never makes a deadline earlier. Such a time is a typing mistake, and saving it would wipe out an
  // existing extension.
  const notBefore = (label: string, given: Date | null, other: string, least: Date | null): void => {
    if (!given || !least || given >= least) return;
    const why = `The ${label}, ${formatTime(given, zone)}, is before ${other}, ${formatTime(least, zone)}.`;
    throwRefusal("invalid", why, "Check the date, and give a later one.");
  };
  notBefore("new due time", extension.dueAt, "the task's own", dueTime(task));
  notBefore("closing time", extension.closesAt, "the task's own", task.closesAt);
  notBefore("closing time", extension.closesAt, "the due time", extension.dueAt ?? task.dueAt);
  return extension;
}
