/** Turns what was typed into the values that the API takes. */

import { UsageError } from "@coursegit/core/command-failure";
import { isRepoId } from "@coursegit/core/names";
import { throwRefusal } from "@coursegit/core/refusal";
import { formatTime } from "@coursegit/core/time";
import { fieldsOf } from "./command.ts";
import type { Field, FieldKind } from "./field.ts";
import type { Invocation } from "./invocation.ts";
import { refusalOf } from "./server.ts";
import { askSecret, note } from "./terminal.ts";

/** What yargs has parsed, by the names on the command line. */
export type ParsedArguments = { [name: string]: unknown };

const UNITS: Record<string, number> = { "": 1, k: 1e3, m: 1e6, g: 1e9, ki: 2 ** 10, mi: 2 ** 20, gi: 2 ** 30 };
/** Times are read after the course, whose zone they need. Secrets are asked for last, once all else is known to be right. */
const READ_LAST: FieldKind[] = ["start-time", "time", "secret"];

export function parseCourseOrTask(text: string, needsTask: boolean): { course: string; task?: string } {
  const [, course, task] = /^([^/]+?)(?:\/([^/]+?))?(?:\.git)?\/?$/.exec(text.trim()) ?? [];
  if (course === undefined || (needsTask && task === undefined)) {
    throw new UsageError(`Write ${needsTask ? "" : "COURSE or "}COURSE/TASK, like graphics/task1, not "${text}".`);
  }
  return task === undefined ? { course } : { course, task };
}

/** False for one word, which may be an ID or a path. */
export function isSurelyPath(repo: string): boolean {
  return repo.includes("/") || repo.endsWith(".git") || !isRepoId(repo);
}

/** One word is a path only if no repository has it as its ID, and the server knows it as a path. */
export async function isPath(cli: Invocation, typed: string): Promise<boolean> {
  if (isSurelyPath(typed)) return true;
  const { call } = await cli.server();
  if ((await refusalOf(call("GET /repos/{id}", { params: { id: typed } }))) !== "not-found") return false;
  return (await refusalOf(call("GET /repos", { query: { path: typed } }))) === null;
}

/** A course's repository gets its ID at its first use. A command that changes it before then has the server give it one. */
export async function findRepoId(cli: Invocation, typed: string): Promise<string> {
  if (!(await isPath(cli, typed))) return typed;
  const server = await cli.server();
  const [found] = await server.all("GET /repos", { query: { path: typed } });
  const changes = cli.command.routes.some((route) => route.startsWith("PUT "));
  const repo = !found && changes ? await server.call("POST /repos", { body: { path: typed } }) : found;
  if (!repo) throwRefusal("not-found", `${typed} has not been used yet.`, "It is made at the first clone or push.");
  cli.courseOfRepo = repo.course ?? undefined;
  return repo.id;
}

async function readRepoOrPath(cli: Invocation, typed: string): Promise<{ repo: string } | { path: string }> {
  if (!(await isPath(cli, typed))) return { repo: typed };
  const [found] = await (await cli.server()).all("GET /repos", { query: { path: typed } });
  cli.courseOfRepo = found?.course ?? undefined;
  return { path: typed };
}

async function readTime(cli: Invocation, option: string, text: string): Promise<string> {
  const [{ parseTypedTime }, zone] = await Promise.all([import("@coursegit/core/typed-time"), cli.zone()]);
  const time = parseTypedTime(text, zone);
  note(`--${option} is ${formatTime(time, zone)} (${zone}).`);
  return time.toISOString();
}

/** The value of `--at` as the API takes it, which for `now` is no value. */
export async function readAtOption(cli: Invocation, typed: string): Promise<string | undefined> {
  if (typed === "now") return undefined;
  return typed === "due" ? typed : readTime(cli, "at", typed);
}

async function readOne(cli: Invocation, name: string, { kind }: Field, text: string): Promise<unknown> {
  if (kind === "time") return readTime(cli, name, text);
  if (kind === "start-time") return readTime(cli, name, text.trim().replace(/^\d{4}-\d\d-\d\d$/, "$& 00:00"));
  if (kind === "repo") return findRepoId(cli, text);
  if (kind === "file") return (await import("./files.ts")).readText(text);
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
  if (kind === "json") {
    try {
      return JSON.parse(text);
    } catch {
      throw new UsageError(`--${name} takes a number like 0.5, or other JSON.`);
    }
  }
  return text;
}

/** The values that one field gives, by their names in the API. */
async function read(
  cli: Invocation,
  name: string,
  field: Field & { apiName: string },
  typed: unknown,
): Promise<object> {
  const { kind, apiName: key } = field;
  if (kind === "login-or-self" && typed === undefined) {
    const { login } = await (await cli.server()).call("GET /user");
    if (!login) throw new UsageError(`The admin token has no account. Name one with --${name}.`);
    return { [key]: login };
  }
  if (typed === undefined) return {};
  if (kind === "flag") return { [key]: typed };
  if (kind === "secret") return { [key]: typed ? await askSecret(`New ${name}`, { twice: true }) : null };

  const texts = [typed].flat();
  if (!texts.every((text) => typeof text === "string")) throw new UsageError(`--${name} needs a value.`);
  if (field.clearable && texts.join() === "none") return { [key]: null };
  if (kind === "repeated") return { [key]: texts };
  if (kind === "names") return { [key]: texts.flatMap((text) => text.split(/[,\s]+/)).filter(Boolean) };
  const [text = "", again] = texts;
  if (again !== undefined) throw new UsageError(`--${name} is given twice. Give it once.`);
  // An empty value usually comes from a script's unset variable. The API would take it for "no filter".
  if (text.trim() === "") throw new UsageError(`${name} is empty.${field.clearable ? " Write none to clear it." : ""}`);
  if (kind === "task" || kind === "course-or-task") return parseCourseOrTask(text, kind === "task");
  if (kind === "repo-or-path") return readRepoOrPath(cli, text);
  return { [key]: await readOne(cli, name, field, text) };
}

export async function readValues(cli: Invocation, typed: ParsedArguments): Promise<void> {
  const fields = fieldsOf(cli.command).sort(([, a], [, b]) => READ_LAST.indexOf(a.kind) - READ_LAST.indexOf(b.kind));
  for (const [name, field] of fields) Object.assign(cli.values, await read(cli, name, field, typed[name]));
}
