/** What a row in the table of staff commands says. Every start of `coursegit` loads this, so it imports only types. */
import type { Job } from "./job.ts";

/** How typed text becomes a value for the API. */
export type Kind =
  | "text"
  | "flag"
  | "number"
  | "bytes"
  /** A date alone is the end of that day. */
  | "time"
  /** A time, where a date alone is the start of that day. */
  | "start"
  /** Separated by commas, or by repeating the option. */
  | "names"
  /** One for each use of the option, as a pattern may hold a comma. */
  | "patterns"
  /** A flag that makes the command ask for the secret. */
  | "secret"
  /** `COURSE/TASK`. */
  | "task"
  /** `COURSE` or `COURSE/TASK`. */
  | "place"
  /** An ID or a path. */
  | "repo"
  /** A login, the caller's own where left out. */
  | "self";

export interface Field {
  kind: Kind;
  describe: string;
  /** Its name in the API, where that is not the option's in camel case. */
  as?: string;
  choices?: readonly string[];
  /** The word `none` clears it. */
  clearable?: boolean;
}

export interface Command {
  /** In yargs's syntax, like `tasks set <course/task>`. */
  usage: string;
  describe: string;
  /** The options, and those positionals that are not in `POSITIONALS`. */
  fields?: Record<string, Field>;
  /** A method, or LIST, and a template. What the path does not take goes into the query or the body. */
  route?: string;
  /** PUT both creates and changes. This keeps a typing mistake from doing the other. */
  only?: "new" | "existing";
  /** The template of a question to ask first. */
  asks?: string;
  /** The reply's fields that people see, as `field` or `heading=field`. */
  shows?: string;
  /** For what one call cannot do. */
  run?: (job: Job) => Promise<void>;
}

export function field(kind: Kind, describe: string, more: Partial<Field> = {}): Field {
  return { kind, describe, ...more };
}

export function clearable(kind: Kind, describe: string, as?: string): Field {
  return { kind, describe: `${describe}, or none`, as, clearable: true };
}

export function choice(choices: readonly string[], describe: string): Field {
  return { kind: "text", describe, choices };
}

const POSITIONALS: Record<string, Field> = {
  course: field("text", "A course's name"),
  "course/task": field("task", "Like graphics/task1"),
  place: field("place", "COURSE or COURSE/TASK"),
  login: field("text", "A user's login"),
  repo: field("repo", "A path like graphics/task1/ann or graphics.git, or an ID"),
};

export function positionalsOf({ usage }: Command): string[] {
  return [...usage.matchAll(/[<[]([\w/]+)/g)].map(([, name]) => name as string);
}

export function fieldsOf(command: Command): [string, Field][] {
  const known = Object.entries(POSITIONALS).filter(([name]) => positionalsOf(command).includes(name));
  return Object.entries({ ...Object.fromEntries(known), ...command.fields });
}

export function apiName(name: string, { as }: Field): string {
  return as ?? name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** `show`, `add` and `set` for one resource. */
export function showAddSet(noun: string, positionals: string, what: string, shared: Partial<Command>): Command[] {
  const { route, shows } = shared;
  const put = { ...shared, route: `PUT ${route}` };
  return [
    { usage: `${noun} show ${positionals}`, describe: `Show ${what}`, route: `GET ${route}`, shows },
    { ...put, usage: `${noun} add ${positionals}`, describe: `Add ${what}`, only: "new" },
    { ...put, usage: `${noun} set ${positionals}`, describe: `Change ${what}`, only: "existing" },
  ];
}
