/** Runs a staff command: reads what was typed, and then calls the command's `run`, or else its route. */
import type { JsonRoute } from "@coursegit/client/routes";
import { UsageError } from "@coursegit/core/command-failure";
import { Refused, throwRefusal } from "@coursegit/core/refusal";
import { type Command, getRouteOf, withOptionNames } from "./command.ts";
import { fillIn, Invocation } from "./invocation.ts";
import { nullIfNotFound } from "./server.ts";
import { endProgress, surviveClosedPipes } from "./terminal.ts";
import { type ParsedArguments, readValues } from "./values.ts";

/** The server, for a route that is known only at run time. The compiler has checked the command's declaration. */
interface AnyRouteServer {
  call(route: JsonRoute, input: object): Promise<object | undefined>;
  pages(route: JsonRoute, input: object): AsyncIterable<{ items: object[] }>;
}

export async function run(command: Command, typed: ParsedArguments): Promise<void> {
  surviveClosedPipes();
  const cli = new Invocation(command, { json: typed.json, yes: typed.yes });
  try {
    await readValues(cli, typed);
    await (command.run ? command.run(cli) : callRoute(cli, command));
  } catch (error) {
    if (error instanceof Refused) error.message = withOptionNames(command, error.message.trim());
    throw error;
  } finally {
    endProgress();
  }
}

function chooseRoute({ routes, usage }: Command, values: object): JsonRoute {
  const route = routes.findLast((one) => [...one.matchAll(/\{(\w+)\}/g)].every(([, name = ""]) => name in values));
  if (!route) throw new Error(`The command ${usage} lacks a value for its route's path.`);
  return route;
}

async function callRoute(cli: Invocation, command: Command): Promise<void> {
  const { only, asks, usage, lists, shows = [], says } = command;
  const route = chooseRoute(command, cli.values);
  const params = cli.values;
  const rest = Object.fromEntries(Object.entries(params).filter(([name]) => !route.includes(`{${name}}`)));
  const input = /^(GET|DELETE) /.test(route) ? { params, query: rest } : { params, body: rest };
  const server = async () => (await cli.server()) as unknown as AnyRouteServer;
  if (lists) return cli.showList((await server()).pages(route, input), shows as never[]);

  const readCurrent = async () => (await server()).call(getRouteOf(route), { params });
  if (only === "existing") {
    if (Object.keys(rest).length === 0) {
      throw new UsageError(`Say what to change. See the options with: coursegit ${usage.split(" ")[0]} set --help`);
    }
    await readCurrent();
  }
  if (only === "new" && (await nullIfNotFound(readCurrent()))) {
    const name = fillIn(route, params).split("/").at(-1);
    throwRefusal("conflict", `${name} is there already.`, `To change it, write set in place of add.`);
  }
  if (asks) await cli.confirm();
  const reply = await (await server()).call(route, input);
  if (!reply) cli.showDone();
  else if (says) cli.showLines(reply, says(reply));
  else await cli.showRecord(reply, shows as never[]);
}
