import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { crc32, deflateRawSync } from "node:zlib";
import { planImport } from "../planning/plan.ts";
import { readRoster } from "./read.ts";

const sample = readFileSync(new URL("../../../../../test/fixtures/rosters/workbook.xlsx", import.meta.url));

/** Written by hand, so that `claims` can give a part a false size. */
function zip(parts, claims = {}) {
  const [u16, u32] = [Uint16Array, Uint32Array].map(
    (Type) =>
      (...values) =>
        Buffer.from(Type.from(values).buffer),
  );
  let [files, directory] = [Buffer.alloc(0), Buffer.alloc(0)];
  for (const [path, content] of Object.entries(parts)) {
    const [name, data] = [Buffer.from(path), deflateRawSync(content)];
    const sizes = u32(crc32(content), data.length, claims[path] ?? Buffer.byteLength(content));
    const header = [u16(20, 0, 8, 0, 33), sizes, u16(name.length, 0)];
    directory = Buffer.concat([
      directory,
      u32(0x02014b50),
      u16(20),
      ...header,
      u16(0, 0, 0),
      u32(0, files.length),
      name,
    ]);
    files = Buffer.concat([files, u32(0x04034b50), ...header, name, data]);
  }
  const count = Object.keys(parts).length;
  return Buffer.concat([
    files,
    directory,
    u32(0x06054b50),
    u16(0, 0, count, count),
    u32(directory.length, files.length),
    u16(0),
  ]);
}

function workbook(sheets, claims) {
  const each = (write) => sheets.map((_, index) => write(index)).join("");
  const parts = {
    "xl/workbook.xml": `<workbook>${each((id) => `<sheet name="S${id}" r:id="${id}"/>`)}</workbook>`,
    "xl/_rels/workbook.xml.rels": `<all>${each((id) => `<Relationship Id="${id}" Target="/xl/${id}.xml"/>`)}</all>`,
    ...Object.fromEntries(sheets.map((rows, id) => [`xl/${id}.xml`, `<x:sheetData>${rows}</x:sheetData>`])),
  };
  return zip(parts, claims);
}
const row = (...cells) =>
  `<x:row>${cells.map((text) => `<c t="inlineStr"><is><t>${text}</t></is></c>`).join("")}</x:row>`;

test("the first visible sheet with a header is read, and numbers keep the zeros that they show", async () => {
  const { entries, file } = await readRoster(sample, { columns: { login: "Student number" } });
  assert.deepEqual(
    entries.map(({ line, login }) => `${line} ${login}`),
    ["4 00123", "5 00124"],
  );
  assert.equal(file.sheet, "Class");
});

test("Japanese reading aids, numbers in any notation and far-off cells are read correctly", async () => {
  const rows = [
    row("login", "name"),
    '<row><c><v>2.0231234E7</v></c><c t="inlineStr"><is><t>山田</t><rPh><t>ヤマダ</t></rPh></is></c></row>',
    '<row r="1048576"><c r="A1048576"><v>12345678901234500</v></c><c r="XFD1048576"><v>1</v></c></row>',
  ];
  const { entries, skipped } = await readRoster(workbook([rows.join("")]));
  assert.deepEqual(
    entries.map(({ login, name }) => `${login} ${name}`),
    ["20231234 山田"],
  );
  assert.equal(skipped[0].line, 1048576);
  assert.match(skipped[0].reason, /rounded/);
});

test("a second roster in the workbook is pointed out, and bars removal", async () => {
  const roster = await readRoster(workbook([row("login") + row("ann"), row("login") + row("bob")]));
  assert.match(roster.warnings[0].message, /"S1" looks like a roster too/);
  assert.throws(() => planImport(roster, { accounts: [] }, { role: "student", remove: true }), /more than one roster/);
});

test("zip bombs, damage and other kinds of archive are refused with the cause", async () => {
  const filler = row("login") + row("ann").repeat(1000);
  for (const [file, cause] of [
    [workbook([filler], { "xl/0.xml": 2e9 }), /unpacks to over 100 MB/],
    [workbook([filler], { "xl/0.xml": 100 }), /damaged/],
    [workbook([row("a".repeat(500_000))]), /damaged/],
    [workbook(["<a>".repeat(100) + "</a>".repeat(100)]), /damaged/],
    [workbook([row("&unknown;")]), /damaged/],
    [sample.subarray(0, 3000), /cut short/],
    [zip({ mimetype: "", "content.xml": "" }), /OpenDocument/],
    [zip({ "Index/Document.iwa": "" }), /Numbers/],
    [zip({ "roster.csv": "" }), /a zip archive/],
  ]) {
    await assert.rejects(readRoster(file), cause);
  }
});
