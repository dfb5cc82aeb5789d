/** Carries out a row of the table of staff commands. */

import { UsageError } from "@coursegit/core/command-failure";
import { Refused, throwRefusal } from "@coursegit/core/refusal";
import { apiName, fieldsOf, positionalsOf } from "./command.ts";
import { type Command, Job, orNull } from "./job.ts";
import type { Row } from "./tables.ts";
import { endProgress, surviveClosedPipes } from "./terminal.ts";
import { readValues } from "./values.ts";

export async function run(command: Command, typed: Row): Promise<void> {
  surviveClosedPipes();
  const job = new Job(command, typed);
  try {
    await readValues(job, typed);
    await (command.run ?? followRoute)(job);
  } catch (error) {
    if (error instanceof Refused) error.message = inOptionWords(command, error.message.trim());
    throw error;
  } finally {
    endProgress();
  }
}

/** The API's advice names its own fields, like `loginColumn`. Here people need `--login-column`. */
export function inOptionWords(command: Command, message: string): string {
  const options = fieldsOf(command).filter(([name]) => !positionalsOf(command).includes(name));
  const names = new Map(options.map(([name, field]) => [apiName(name, field), `--${name}`]));
  return message.replace(/\b[a-z]+[A-Z]\w+/g, (word) => names.get(word) ?? word).replace("with null", "with none");
}

async function followRoute(job: Job): Promise<void> {
  const { route = "", only, asks, usage } = job.command;
  const [method, template = ""] = route.split(" ");
  if (method === "LIST") return job.list((await job.server()).pages(job.path(template), job.rest(route)));

  const [noun] = usage.split(" ");
  if (only === "existing") {
    if (Object.keys(job.rest(route)).length === 0) {
      throw new UsageError(`Say what to change. See the options with: coursegit ${noun} set --help`);
    }
    await job.call(`GET ${template}`, {});
  }
  if (only === "new" && (await orNull(job.call(`GET ${template}`, {})))) {
    const name = job.fill(template).split("/").at(-1);
    throwRefusal("conflict", `${name} is there already.`, `To change it, write set in place of add.`);
  }
  if (asks) await job.confirm();
  await job.show(await job.call());
}
