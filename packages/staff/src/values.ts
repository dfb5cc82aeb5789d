/** Turns what was typed into the values that the API takes. */

import { UsageError } from "@coursegit/core/command-failure";
import { throwRefusal } from "@coursegit/core/refusal";
import { formatTime } from "@coursegit/core/time";
import { apiName, fieldsOf } from "./command.ts";
import type { Field, Kind } from "./field.ts";
import type { Job } from "./job.ts";
import type { Row } from "./tables.ts";
import { askSecret, note } from "./terminal.ts";

const UNITS: Record<string, number> = { "": 1, k: 1e3, m: 1e6, g: 1e9, ki: 2 ** 10, mi: 2 ** 20, gi: 2 ** 30 };
/** A time needs the course's zone, and nobody should type a secret only to hear of a mistake. */
const LAST: Kind[] = ["start", "time", "secret"];

export function parsePlace(text: string, needsTask: boolean): { course: string; task?: string } {
  const [, course, task] = /^([^/]+?)(?:\/([^/]+?))?(?:\.git)?\/?$/.exec(text.trim()) ?? [];
  if (course === undefined || (needsTask && task === undefined)) {
    throw new UsageError(`Write ${needsTask ? "" : "COURSE or "}COURSE/TASK, like graphics/task1, not "${text}".`);
  }
  return task === undefined ? { course } : { course, task };
}

export function isPath(repo: string): boolean {
  return repo.includes("/") || repo.endsWith(".git");
}

/** A change to a course's repository may come before its first use, which is when it would get its ID. */
export async function findRepoId(job: Job, typed: string): Promise<string> {
  if (!isPath(typed)) return typed;
  const [found] = await (await job.server()).all("/repos", { path: typed });
  const reserves = !found && job.command.route?.startsWith("PUT");
  const repo = reserves ? await job.call("POST /repos", { path: typed }) : found;
  if (!repo) throwRefusal("not-found", `${typed} has not been used yet.`, "It is made at the first clone or push.");
  job.course = (repo.course ?? undefined) as string | undefined;
  return String(repo.id);
}

async function readTime(job: Job, option: string, text: string): Promise<string> {
  const [{ parseTypedTime }, zone] = await Promise.all([import("@coursegit/core/typed-time"), job.zone()]);
  const time = parseTypedTime(text, zone);
  note(`--${option} is ${formatTime(time, zone)} (${zone}).`);
  return time.toISOString();
}

/** The value of `--at` as the API takes it: nothing for now. */
export async function readMoment(job: Job, usual: "now" | "due"): Promise<string | undefined> {
  const typed = job.text("at") ?? usual;
  if (typed === "now") return undefined;
  return typed === "due" ? typed : readTime(job, "at", typed);
}

async function readOne(job: Job, name: string, { kind }: Field, text: string): Promise<unknown> {
  if (kind === "time") return readTime(job, name, text);
  if (kind === "start") return readTime(job, name, text.trim().replace(/^\d{4}-\d\d-\d\d$/, "$& 00:00"));
  if (kind === "repo") return findRepoId(job, text);
  if (kind === "number") {
    // The text is not repeated: it may be a token, given where its ID belongs.
    if (!/^\d{1,15}$/.test(text)) throw new UsageError(`${name} takes a whole number.`);
    return Number(text);
  }
  if (kind === "bytes") {
    const [, amount, unit = ""] = /^(\d+(?:\.\d{1,2})?) ?([kmg]i?)?b?$/.exec(text.trim().toLowerCase()) ?? [];
    if (amount === undefined) throw new UsageError(`--${name} takes a size like 500kB, 10MB or 1.5GB.`);
    return Math.round(Number(amount) * (UNITS[unit] as number));
  }
  return text;
}

async function read(job: Job, name: string, field: Field, typed: unknown): Promise<Row> {
  const { kind } = field;
  const key = apiName(name, field);
  if (kind === "self" && typed === undefined) {
    const { login } = await job.call("GET /user", {});
    if (!login) throw new UsageError(`The admin token has no account. Name one with --${name}.`);
    return { [key]: login };
  }
  if (typed === undefined) return {};
  if (kind === "flag") return { [key]: typed };
  if (kind === "secret") return { [key]: typed ? await askSecret(`New ${name}`, { twice: true }) : null };

  const texts = [typed].flat();
  if (!texts.every((text) => typeof text === "string")) throw new UsageError(`--${name} needs a value.`);
  if (field.clearable && texts.join() === "none") return { [key]: null };
  if (kind === "patterns") return { [key]: texts };
  if (kind === "names") return { [key]: texts.flatMap((text) => text.split(/[,\s]+/)).filter(Boolean) };
  const [text = "", again] = texts;
  if (again !== undefined) throw new UsageError(`--${name} is given twice. Give it once.`);
  // In a script this is a variable that was never set. The API would take it for "no filter".
  if (text.trim() === "") throw new UsageError(`${name} is empty.${field.clearable ? " Write none to clear it." : ""}`);
  if (kind === "task" || kind === "place") return parsePlace(text, kind === "task");
  return { [key]: await readOne(job, name, field, text) };
}

export async function readValues(job: Job, typed: Row): Promise<void> {
  const fields = fieldsOf(job.command).sort(([, a], [, b]) => LAST.indexOf(a.kind) - LAST.indexOf(b.kind));
  for (const [name, field] of fields) Object.assign(job.values, await read(job, name, field, typed[name]));
}
