/** One run of a staff command: what was typed, the server, and the ways to ask the user and to show a result. */
import type { JsonRoute } from "@coursegit/client/routes";
import { UsageError } from "@coursegit/core/command-failure";
import { throwRefusal } from "@coursegit/core/refusal";
import { findConnection } from "./connection.ts";
import type { Field } from "./field.ts";
import { nullIfNotFound, openServer, type Server } from "./server.ts";
import { type Column, hasTimes, recordLines, table, toJson } from "./tables.ts";
import { ask, canAsk, note, outputIsRead, print, progress, write } from "./terminal.ts";

/** What a running command knows of its own declaration. */
export interface CommandInfo {
  /** In yargs's syntax, like `tasks set <course/task>`. */
  usage: string;
  describe: string;
  routes: JsonRoute[];
  fields?: Record<string, Field>;
  /** A question to ask first, as a template for `fillIn`. It gives the command the option `--yes`. */
  asks?: string;
}

/** Replaces each `{name}` with its value. A part in `[brackets]` is left out if one of its values is missing. */
export function fillIn(template: string, values: object): string {
  const [names, known] = [/\{(\w+)\}/g, new Map(Object.entries(values))];
  const given = (part: string): boolean => [...part.matchAll(names)].every(([, name = ""]) => known.has(name));
  return template
    .replace(/\[(.*?)\]/g, (_, part: string) => (given(part) ? part : ""))
    .replace(names, (_, name: string) => String(known.get(name)));
}

type Pages<Item> = AsyncIterable<{ items: Item[] }> | { items: Item[] }[];

export class Invocation<Values = object> {
  /** What was typed, by its name in the API. `readValues` fills this before the command runs. */
  readonly values = {} as Values;
  readonly command: CommandInfo;
  readonly json: boolean;
  /** The course of a repository that was named by its path. Times are shown in its zone. */
  courseOfRepo?: string;
  readonly #yes: boolean;
  #server?: Server;
  #zone?: string;

  constructor(command: CommandInfo, { json, yes }: { json?: unknown; yes?: unknown }) {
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

  /** The course's time zone, or this computer's if the command names no course. */
  async zone(): Promise<string> {
    const { course: typed, task } = this.values as { course?: string | null; task?: string };
    const course = typed ?? this.courseOfRepo;
    if (course === undefined) return Intl.DateTimeFormat().resolvedOptions().timeZone;
    if (this.#zone === undefined) {
      const { call } = await this.server();
      // Ask the task first, because a token that is limited to one task cannot read its course.
      const found =
        task && (await nullIfNotFound(call("GET /courses/{course}/tasks/{task}", { params: { course, task } })));
      this.#zone = (found || (await call("GET /courses/{course}", { params: { course } }))).timezone;
    }
    return this.#zone;
  }

  /** Throws unless the user agrees, or has given `--yes`. */
  async confirm(question = fillIn(this.command.asks ?? "", this.values as object)): Promise<void> {
    if (this.#yes) return;
    if (!canAsk()) throw new UsageError(`${question}\nThere is no terminal to ask at. Add --yes to go ahead.`);
    if (!/^y(es)?$/i.test((await ask(`${question} [y/N]`)).trim()))
      throwRefusal("conflict", "Nothing was changed.", "");
  }

  /** Prints the lines, or with `--json` the reply. */
  showLines(reply: object | null, lines: string[]): void {
    if (this.json) write(`${toJson(reply, 2)}\n`);
    else print(...lines);
  }

  /** For a command that has no reply to show. */
  showDone(): void {
    if (this.json) this.showLines(null, []);
    else note("Done.");
  }

  /** Prints a line for each of the columns, or with `--json` the whole reply. */
  async showRecord<Reply extends object>(reply: Reply, columns: NoInfer<Column<Reply>>[]): Promise<void> {
    const needsZone = !this.json && hasTimes(columns) && !("timezone" in reply);
    this.showLines(reply, this.json ? [] : recordLines(reply, columns, needsZone ? await this.zone() : "UTC"));
  }

  /** Prints each page as it comes, so that a long log needs little memory. */
  async showList<Item extends object>(pages: Pages<Item>, columns: NoInfer<Column<Item>>[]): Promise<void> {
    const lines = table<Item>(columns, !this.json && hasTimes(columns) ? await this.zone() : "UTC");
    let count = 0;
    for await (const { items } of pages) {
      if (this.json) write(items.map((item, index) => `${count + index === 0 ? "[" : ","}\n${toJson(item)}`).join(""));
      else print(...lines(items));
      count += items.length;
      if (!outputIsRead()) return;
      if (!process.stdout.isTTY && count > items.length) progress(`${count} rows so far`);
    }
    if (this.json) write(count === 0 ? "[]\n" : "\n]\n");
    else if (count === 0) note("There are none.");
  }
}
