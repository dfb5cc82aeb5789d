// Trials of rosters, zips, and what is read from a repository.
import assert from "node:assert/strict";
import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { laptop } from "../cli/laptop.js";
import { zipOf } from "../content/zips.js";
import { refused, succeeded } from "../support/processes.js";
import { answers, letters, many } from "./answers.js";

const row = (text) => `<row><c t="inlineStr"><is><t>${text}</t></is></c></row>`;

/** `claims` gives a part a false size. */
function workbook(sheets, claims = {}) {
  const each = (write) => sheets.map((_, index) => write(index)).join("");
  const parts = [
    ["xl/workbook.xml", `<workbook>${each((id) => `<sheet name="S${id}" r:id="${id}"/>`)}</workbook>`],
    ["xl/_rels/workbook.xml.rels", `<all>${each((id) => `<Relationship Id="${id}" Target="/xl/${id}.xml"/>`)}</all>`],
    ...sheets.map((rows, id) => [`xl/${id}.xml`, `<sheetData>${rows}</sheetData>`]),
  ];
  return zipOf(parts.map(([name, content]) => ({ name, content, size: claims[name] })));
}

const importing =
  ({ api, C }) =>
  (file) =>
    api("POST", `${C}/roster?dryRun=true`, Buffer.from(file));

export const FILES = {
  async "a roster"([bytes, rows, lines, rowBytes], scene) {
    const send = importing(scene);
    await answers(send(letters(bytes + 1)), 413, /10 MB/);
    await answers(send(`login\n${many(rows + 1, (index) => `n${index}\n`).join("")}`), 413, /over 20000 rows/);
    await answers(send(`login\nann\n${"\n".repeat(lines)}bob\n`), 413, /over 100000 lines/);
    await answers(send(`login\n"${letters(bytes - rowBytes)}`), 413, /row at line 2 is over 200 kB/);
  },
  async "an xlsx roster, unpacked"([bytes, text, parts, merged], scene) {
    const [send, sheet] = [importing(scene), row("login") + row("ann")];
    await answers(send(workbook([sheet], { "xl/0.xml": bytes + 1 })), 413, /unpacks to over 100 MB/);
    await answers(send(workbook([sheet], { "xl/workbook.xml": text + 1 })), 413, /over 16 MB of text/);
    await answers(send(workbook(many(parts - 1, () => ""))), 413, /over 1000 parts/);
    const merges = '<mergeCell ref="A1:A2"/>'.repeat(merged + 1);
    await answers(send(workbook([sheet + merges])), 413, /over 100000 merged cells/);
  },
  async "what is read of a roster"([columns, sheets, rows], scene) {
    const send = importing(scene);
    for (const [most, file] of [
      [columns, (before) => `${"x,".repeat(before)}login\n${"1,".repeat(before)}newcomer\n`],
      [sheets, (before) => workbook([...many(before, () => row("x")), row("login") + row("newcomer")])],
      [rows, (before) => `${"x,y\n".repeat(before)}login,y\nnewcomer,1\n`],
    ]) {
      await answers(send(file(most - 1)), 200, /newcomer/);
      await answers(send(file(most)), 400, /header|column/);
    }
  },
  async "an uploaded zip, unpacked"(_, { stack, upload }) {
    const { maxUploadBytes, maxUploadFiles } = stack.settings;
    await answers(upload(zipOf({ zeros: Buffer.alloc(maxUploadBytes + 1) })), 413, /which is the limit/);
    await answers(upload(zipOf(many(maxUploadFiles + 1, (index) => ({ name: `f${index}` })))), 413, /files/);
    await answers(upload(zipOf([{ name: "bomb", content: Buffer.alloc(50e6), size: 10 }])), 400, /damaged/);
  },
  async "an uploaded zip, as sent"([spare, entries], { stack, upload }) {
    const { maxUploadBytes, maxUploadFiles } = stack.settings;
    await answers(upload(Buffer.alloc(2 * maxUploadBytes + spare + 1)), 413, /MB/);
    const zip = zipOf({ a: "" });
    for (const fromEnd of [14, 12]) zip.writeUInt16LE(maxUploadFiles + entries + 1, zip.length - fromEnd);
    await answers(upload(zip), 413, /which is the limit/);
  },
  async "a name in a zip"([name, path], { upload }) {
    for (const long of [letters(name + 1), `${"abc/".repeat(path / 4)}a`]) {
      await answers(upload(zipOf({ [long]: "", b: "" })), 400, /too long/);
    }
  },
  async "an upload's commit message"([most], { upload }) {
    await answers(upload(zipOf({ a: "" }), `&message=${letters(most + 1)}`), 400, /longer than 2000/);
  },
  async "a commit in the log"([most], { work, content }) {
    await work.commit({}, letters(most * 6));
    succeeded(await work.push("HEAD:wordy"));
    const [{ message }] = (await answers(content("log", "&ref=wordy"), 200)).body.items;
    assert.ok(message.length > most / 2 && message.length <= most * 1.024, `${message.length}`);
  },
  async "a text file in a diff"([most], { work, content }) {
    await work.commit({ "large.txt": Buffer.alloc(most + 1, "a\n"), "small.txt": "a\n" });
    succeeded(await work.push("HEAD:long"));
    const { items } = (await answers(content("diff", "&to=long"), 200)).body;
    assert.deepEqual(
      items.map(({ additions }) => additions),
      [null, 1],
    );
    await work.must("reset", "--quiet", "--hard", "HEAD~");
  },
  async "a path in a content request"([most], { content }) {
    await answers(content("file", `&file=${"a/".repeat(most / 2)}a`), 400, /path/);
  },
  async "fetches of one `collect` at once"([, most], { stack, task }) {
    refused(await laptop(stack, stack.adminToken).cli(`collect ${task.path} --jobs ${most + 1}`), /64/);
  },
  async "a file that the staff CLI reads"([text, zip], { stack, task, bob }) {
    const { home, cli } = laptop(stack, stack.adminToken);
    for (const [size, command, cause] of [
      [text, `keys add large --user ${bob.login}`, /2 MB/],
      [zip, `repos upload ${task.path}/_source large`, /1 GB/],
    ]) {
      writeFileSync(join(home, "large"), "");
      truncateSync(join(home, "large"), size + 1);
      refused(await cli(command), cause);
    }
  },
};
