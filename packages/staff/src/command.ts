/**
 * Declares a staff command. The compiler checks its route, its fields and its columns against the API.
 * Every start of `coursegit` loads this, so it imports little but types.
 */
import type { Body, Item, JsonRoute, ListRoute, Params, Query, Reply } from "@coursegit/client/routes";
import { type Field, field } from "./field.ts";
import type { CommandInfo, Invocation } from "./invocation.ts";
import type { Column } from "./tables.ts";

/** A declared command, without the types of its route. */
export interface Command extends CommandInfo {
  /** The API's PUT both creates and changes. This makes the command fail instead of doing the other. */
  only?: "new" | "existing";
  /** The route is a list, and all its pages are shown. */
  lists?: true;
  shows?: string[];
  says?(reply: unknown): string[];
  run?(cli: Invocation): Promise<void>;
}

type FieldsIn<Part> = [Part] extends [never] ? unknown : Part extends Uint8Array | Blob ? unknown : Part;

/** The route's path parameters, query and JSON body, in one object. */
export type RouteValues<R extends JsonRoute> = FieldsIn<Params<R>> & FieldsIn<Query<R>> & FieldsIn<Body<R>>;

type Fields = Record<string, Field>;

/** Each field must fit the route's field of that name, or be marked `local`. A path takes a number as well as text. */
type Fitting<R extends JsonRoute, F> = {
  [Name in keyof F]: Name extends keyof FieldsIn<Params<R>>
    ? Field<string | number>
    : Name extends keyof RouteValues<R>
      ? Field<RouteValues<R>[Name]>
      : { local: true };
};

type LocalValues<R extends JsonRoute, F extends Fields> = {
  [Name in Exclude<keyof F, keyof RouteValues<R>>]?: F[Name]["value"];
};

interface Declaration<R extends JsonRoute, F extends Fields> extends Omit<Command, keyof Checked> {
  /** Of several routes, the last one is called for which all `{names}` were given. */
  route?: R | R[];
  /** The options, and the positionals that are not in `POSITIONALS`, by their names in the API. */
  fields?: F & NoInfer<Fitting<R, F>>;
  /** The fields of the reply that are shown without `--json`. */
  shows?: NoInfer<Column<Reply<R>>>[];
  /** Lines to print instead. */
  says?: (reply: Reply<R>) => string[];
  /** Replaces the one call of the route, for a command that does more. */
  run?: (cli: Invocation<NoInfer<RouteValues<R> & LocalValues<R, F>>>) => Promise<void>;
}
type Checked = Pick<Command, "routes" | "fields" | "lists" | "shows" | "says" | "run">;

export function command<R extends JsonRoute = never, F extends Fields = Record<never, never>>({
  route = [],
  ...rest
}: Declaration<R, F>): Command {
  return { ...rest, routes: [route].flat() } as Command;
}

export function listCommand<R extends ListRoute, F extends Fields = Record<never, never>>({
  route,
  ...rest
}: Pick<Declaration<R, F>, "usage" | "describe" | "fields"> & {
  route: R | R[];
  shows: NoInfer<Column<Item<R>>>[];
}): Command {
  return { ...rest, routes: [route].flat(), lists: true } as Command;
}

/** A PUT whose path also takes GET. */
type ResourceRoute = { [R in JsonRoute]: R extends `GET ${infer Path}` ? `PUT ${Path}` & JsonRoute : never }[JsonRoute];

/** `show`, `add` and `set` for one resource. */
export function showAddSet<R extends ResourceRoute, F extends Fields>(
  noun: string,
  positionals: string,
  what: string,
  { route, fields, shows }: Required<Pick<Declaration<R, F>, "fields" | "shows">> & { route: R },
): Command[] {
  const put = { routes: [route], fields: fields as Fields, shows: shows as string[] };
  const inPath = Object.entries(put.fields).filter(([name]) => route.includes(`{${name}}`));
  const get = { ...put, routes: [getRouteOf(route)], fields: Object.fromEntries(inPath) };
  return [
    { ...get, usage: `${noun} show ${positionals}`, describe: `Show ${what}` },
    { ...put, usage: `${noun} add ${positionals}`, describe: `Add ${what}`, only: "new" },
    { ...put, usage: `${noun} set ${positionals}`, describe: `Change ${what}`, only: "existing" },
  ];
}

export function getRouteOf(put: JsonRoute): JsonRoute {
  return put.replace("PUT ", "GET ") as JsonRoute;
}

/** The positionals that many commands share, by their names in the API. */
const POSITIONALS: Fields = {
  course: field("text", "A course's name"),
  task: field("task", "Like graphics/task1", "course/task"),
  courseOrTask: field("course-or-task", "COURSE or COURSE/TASK", "place"),
  login: field("text", "A user's login"),
  id: field("repo", "A path like graphics/task1/ann, or an ID", "repo"),
};

export function positionalsOf({ usage }: CommandInfo): string[] {
  return [...usage.matchAll(/[<[]([\w/]+)/g)].map(([, name]) => name as string);
}

type NamedField = [typedAs: string, field: Field & { apiName: string }];

function byTypedName(fields: Fields = {}): NamedField[] {
  return Object.entries(fields).map(([apiName, field]) => [
    field.typedAs ?? apiName.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`),
    { ...field, apiName },
  ]);
}

/** All the command's positionals and options, by their names on the command line. */
export function fieldsOf(command: CommandInfo): NamedField[] {
  const shared = byTypedName(POSITIONALS).filter(([name]) => positionalsOf(command).includes(name));
  return [...new Map([...shared, ...byTypedName(command.fields)])];
}

/** The API's messages name its own fields, like `loginColumn`. On the command line, people need `--login-column`. */
export function withOptionNames(command: CommandInfo, message: string): string {
  const options = fieldsOf(command).filter(([name]) => !positionalsOf(command).includes(name));
  const names = new Map(options.map(([name, { apiName }]) => [apiName, `--${name}`]));
  return message.replace(/\b[a-z]+[A-Z]\w+/g, (word) => names.get(word) ?? word).replace("with null", "with none");
}
