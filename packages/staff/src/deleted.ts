/** Restores or purges a deleted course, task or repository. */
import type { Schemas } from "@coursegit/client/routes";
import { parsePath } from "@coursegit/core/names";
import { isUnder } from "@coursegit/core/prefixes";
import { throwRefusal } from "@coursegit/core/refusal";
import type { Invocation } from "./invocation.ts";
import { refusalOf } from "./server.ts";
import { isSurelyPath } from "./values.ts";

type Kind = Schemas["Deleted"]["kind"];
type NamesDeleted = Invocation<{ name?: string; id?: string }>;

/** The API takes a deleted thing's ID, because several deleted things may have had the same name. */
async function findId(cli: NamesDeleted, kind: Kind): Promise<string> {
  const { name: typed = "", id } = cli.values;
  const mayBeId = kind === "repo" && !isSurelyPath(typed);
  const server = await cli.server();
  const name = parsePath(typed) ?? typed;
  const { admin, prefixes } = await server.call("GET /user");
  const managesName = admin || prefixes.some((prefix) => isUnder(name, prefix));
  if (!managesName && kind === "course")
    throwRefusal("forbidden", "A deleted course has no instructors.", "Ask the operator.");
  const course = managesName ? undefined : name.split("/")[0];
  const list = `coursegit deleted list${course ? ` ${course}` : ""}`;
  if (mayBeId && (await refusalOf(server.call("GET /deleted", { query: { course, limit: 1 } })))) return typed;
  const all = await server.all("GET /deleted", { query: { course } });
  const named = all.filter((thing) => thing.kind === kind && thing.name === name);
  if (mayBeId && (named.length === 0 || all.some((thing) => thing.kind === kind && thing.id === typed))) return typed;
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
  return String(found.id);
}

export async function restore(cli: NamesDeleted, kind: Kind): Promise<void> {
  const params = { kind, id: await findId(cli, kind) };
  const restored = await (await cli.server()).call("POST /deleted/{kind}/{id}/restore", { params });
  cli.showLines(restored, [`Restored ${restored.name}.`]);
}

export async function purge(cli: NamesDeleted, kind: Kind): Promise<void> {
  const params = { kind, id: await findId(cli, kind) };
  await cli.confirm();
  await (await cli.server()).call("DELETE /deleted/{kind}/{id}", { params });
  cli.showDone();
}
