/** One run of a staff command: what was typed, the server, and the ways to ask and to answer. */

import { UsageError } from "@coursegit/core/command-failure";
import { Refused, throwRefusal } from "@coursegit/core/refusal";
import { findConnection } from "./connection.ts";
import type { Field } from "./field.ts";
import { openServer, type Server } from "./server.ts";
import { type Row, recordLines, table, timesIn, toJson } from "./tables.ts";
import { ask, canAsk, note, outputIsRead, print, progress, write } from "./terminal.ts";

/** Null where the answer is "not found". */
export function orNull<T>(call: Promise<T>): Promise<T | null> {
  return call.catch((error) => {
    if (error instanceof Refused && error.refusal.code === "not-found") return null;
    throw error;
  });
}

function encodeSegment(text: string): string {
  // A URL drops dots, which would aim the request at the parent: a course instead of its member.
  if (/^$|(^|\/)\.\.?(\/|$)/.test(text)) throw new UsageError(`"${text}" is not a name.`);
  return encodeURIComponent(text);
}

export class Job {
  /** What was typed, by its name in the API. */
  readonly values: Row = {};
  readonly command: Command;
  readonly json: boolean;
  /** The course whose zone counts, where `values` names none. */
  course?: string;
  readonly #yes: boolean;
  #server?: Server;
  #zone?: string;

  constructor(command: Command, { json, yes }: Row) {
    this.command = command;
    this.json = json === true;
    this.#yes = yes === true;
  }

  async server(): Promise<Server> {
    if (!this.#server) {
      const { url, token, caFile } = await findConnection();
      this.#server = await openServer(url, `Bearer ${token}`, caFile);
    }
    return this.#server;
  }

  text(name: string): string | undefined {
    return (this.values[name] ?? undefined) as string | undefined;
  }

  /** Removes a value that is for the command itself, not for the API. */
  take<T = string>(name: string): T | undefined {
    const value = this.values[name];
    delete this.values[name];
    return value as T | undefined;
  }

  /** Puts values in for `{names}`. A part in `[brackets]` is left out where one of its values is. */
  fill(template: string, encode = (text: string): string => text): string {
    const names = /\{(\w+)\}/g;
    const given = (part: string): boolean => [...part.matchAll(names)].every(([, name = ""]) => name in this.values);
    return template
      .replace(/\[(.*?)\]/g, (_, part: string) => (given(part) ? part : ""))
      .replace(names, (_, name: string) => encode(String(this.values[name])));
  }

  path(template: string): string {
    return this.fill(template, encodeSegment);
  }

  /** The values that a route's path does not take. */
  rest(route: string): Row {
    return Object.fromEntries(Object.entries(this.values).filter(([name]) => !route.includes(`{${name}}`)));
  }

  async call<Reply = Row>(route = this.command.route ?? "", input = this.rest(route)): Promise<Reply> {
    const [method = "", template = ""] = route.split(" ");
    const call = method === "GET" || method === "DELETE" ? { query: input } : { body: input };
    return (await this.server()).call<Reply>(method, this.path(template), call);
  }

  /** The course's, or this computer's where there is no course. */
  async zone(): Promise<string> {
    const course = this.text("course") ?? this.course;
    if (course === undefined) return Intl.DateTimeFormat().resolvedOptions().timeZone;
    if (this.#zone === undefined) {
      const get = async (path: string): Promise<Row> => (await this.server()).call("GET", path);
      // A token that is limited to one task cannot read its course.
      const task = this.text("task") && (await orNull(get(this.path("/courses/{course}/tasks/{task}"))));
      this.#zone = String((task || (await get(`/courses/${encodeSegment(course)}`))).timezone);
    }
    return this.#zone;
  }

  async confirm(question = this.fill(this.command.asks ?? "")): Promise<void> {
    if (this.#yes) return;
    if (!canAsk()) throw new UsageError(`${question}\nThere is no terminal to ask at. Add --yes to go ahead.`);
    if (!/^y(es)?$/i.test((await ask(`${question} [y/N]`)).trim()))
      throwRefusal("conflict", "Nothing was changed.", "");
  }

  /** `forPeople` stands in for the table of the command's `shows`. */
  async show(reply: Row | Row[] | null, forPeople?: string[]): Promise<void> {
    const { shows = "" } = this.command;
    if (this.json) write(`${toJson(reply, 2)}\n`);
    else if (forPeople) print(...forPeople);
    else if (!reply) note("Done.");
    else {
      const zone = timesIn(shows) && !("timezone" in reply) ? await this.zone() : "UTC";
      print(...recordLines(reply as Row, shows, zone));
    }
  }

  /** Prints each page as it comes, so that a long log needs little memory. */
  async list(pages: AsyncIterable<Row[]> | Row[][]): Promise<void> {
    const { shows = "" } = this.command;
    const lines = table(shows, !this.json && timesIn(shows) ? await this.zone() : "UTC");
    let count = 0;
    for await (const rows of pages) {
      if (this.json) write(rows.map((row, index) => `${count + index === 0 ? "[" : ","}\n${toJson(row)}`).join(""));
      else print(...lines(rows));
      count += rows.length;
      if (!outputIsRead()) return;
      if (!process.stdout.isTTY && count > rows.length) progress(`${count} rows so far`);
    }
    if (this.json) write(count === 0 ? "[]\n" : "\n]\n");
    else if (count === 0) note("There are none.");
  }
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
