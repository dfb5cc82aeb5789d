import { parsePath } from "@coursegit/core/names";
import { throwRefusal } from "@coursegit/core/refusal";
import type { Job } from "./job.ts";
import type { Row } from "./tables.ts";
import { isPath } from "./values.ts";

/** The API knows a deleted thing by its ID, as its name may have had several lives. */
export async function findDeleted(job: Job, kind: string): Promise<Row> {
  const [typed = "", id] = [job.text("name"), job.text("id")];
  if (kind === "repo" && !isPath(typed)) return { id: typed };
  const name = parsePath(typed) ?? typed;
  const { admin } = await job.call("GET /user", {});
  if (!admin && kind === "course")
    throwRefusal("forbidden", "A deleted course has no instructors.", "Ask the operator.");
  const course = admin ? undefined : name.split("/")[0];
  const list = `coursegit deleted list${course ? ` ${course}` : ""}`;
  const all = await (await job.server()).all("/deleted", { course });
  const named = all.filter((thing) => thing.kind === kind && thing.name === name);
  const [found, another] = named.filter((thing) => id === undefined || String(thing.id) === id);
  if (!found)
    throwRefusal("not-found", `There is no such deleted ${kind}: ${typed}.`, `See what there is with: ${list}`);
  if (another) {
    const choices = named.map((thing) => `--id ${thing.id}`).join(" or ");
    throwRefusal(
      "conflict",
      `${name} was deleted more than once.`,
      `Add ${choices} to say which. Compare them with: ${list}`,
    );
  }
  return { id: found.id };
}
