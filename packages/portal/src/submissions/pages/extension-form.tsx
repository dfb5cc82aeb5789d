import { zoneOrUtc } from "@coursegit/core/time";
import { Field, Form, type FormFields } from "../../frame/pages/forms.tsx";
import { MAX_DAYS } from "../../tasks/extensions.shapes.ts";
import type { TaskReport } from "../class-report.ts";

export function ExtensionForm({ report: { course, task }, field }: { report: TaskReport; field: FormFields }) {
  const time = { placeholder: "2027-03-05 23:59", autocomplete: "off" } as const;
  return (
    <section class="card" id="extension">
      <h2>Grant an extension</h2>
      <p class="quiet">
        Give days to add, or one or both times in {zoneOrUtc(course.timezone)}. It replaces any earlier extension, and
        holds at once, even if the task has closed.
      </p>
      <Form to={`/-/staff/${course.name}/${task.name}/extension`} class="inline">
        <Field
          label={task.mode === "group" ? "Group or login" : "Login"}
          name="owner"
          value={field("owner")}
          autocapitalize="none"
          required
        />
        <Field label="Extra days" name="days" value={field("days")} type="number" min={1} max={MAX_DAYS} />
        <Field label="Or a new due time" name="due" value={field("due")} {...time} />
        <Field label="And a closing time" name="closes" value={field("closes")} {...time} />
        <div class="buttons">
          <button type="submit">Grant</button>
          <button type="submit" name="remove" value="yes" class="danger">
            Remove their extension
          </button>
        </div>
      </Form>
    </section>
  );
}
