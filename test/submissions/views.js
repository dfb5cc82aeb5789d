// Each place that shows a submission, and the commands that a receipt prints.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { STATE_LABELS } from "@coursegit/core/submission-state";
import { parse } from "csv-parse/sync";
import { laptop } from "../cli/laptop.js";
import { run, succeeded } from "../support/processes.js";
import { signedIn } from "../web/visitor.js";

export const kinds = ({ notes }) => notes.map(({ kind }) => kind);

/** Runs a receipt's indented lines in the work tree, and gives what the push among them printed. */
export async function follow(receipt, client, work) {
  const commands = [...receipt.matchAll(/^remote: {3}(\S.*)/gm)].map(([, command]) => command);
  assert.notDeepEqual(commands, [], receipt);
  return succeeded(await run("sh", ["-ec", commands.join("\n")], { cwd: work.dir, env: client.env })).stderr;
}

/** Asserts that all of them show the API's state and notes. Gives the API's item, and the rows of both CSV files. */
export async function sameEverywhere(stack, { teacher, task }, student, owner = student.login) {
  const item = await stack.submission(task, owner);
  const { state, notes } = item;
  const texts = notes.map(({ text }) => text);
  const rowIn = (csv) => parse(csv, { columns: true, bom: true }).find((row) => row.owner === owner);

  const { items } = (await stack.api("GET", "/user/repos", undefined, student.token)).body;
  for (const other of [await stack.submission(task, owner, "due"), items.find(({ path }) => path === task.path)]) {
    assert.deepEqual([other.state, other.notes], [state, notes]);
  }

  const [own, staff] = [laptop(stack, teacher.token), await signedIn(stack, teacher)];
  const printed = [await own.must(`collect ${task.path} out`), await own.must(`submissions ${task.path}`)];
  assert.match(printed[1].stdout, new RegExp(`^${owner} .* ${state}$`, "m"));
  const manifest = rowIn(readFileSync(join(own.home, "out/manifest.csv")));
  const table = rowIn((await staff.open(`/-/staff/${task.path}/table.csv`)).bytes);
  for (const row of [manifest, table]) assert.deepEqual([row.submission_state, row.notes], [state, texts.join(" ")]);

  const staffPage = (await staff.open(`/-/staff/${task.path}?state=${state}&find=${owner}`)).text;
  const home = (await (await signedIn(stack, student)).open("/")).text;
  const status = succeeded(await student.via("ssh").ssh(["status"])).stdout;
  for (const shown of [staffPage.split("Latest push")[1], home, status])
    assert.ok(shown.includes(STATE_LABELS[state]), shown);
  for (const shown of [staffPage, home, status, ...printed.map(({ stdout }) => stdout)]) {
    for (const text of texts) assert.ok(shown.includes(text), `${text}\nis not in\n${shown}`);
  }
  return { ...item, manifest, table };
}
