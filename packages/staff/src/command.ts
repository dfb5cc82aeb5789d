/** What a row in the table of staff commands says. Every start of `coursegit` loads this, so it imports only types. */
import type { Field, Kind } from "./field.ts";
import type { Command } from "./job.ts";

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
