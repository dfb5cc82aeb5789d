import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Refused } from "@coursegit/core/refusal";
import fc from "fast-check";
import iconv from "iconv-lite";
import { check, textFrom } from "../../../../../test/support/properties.js";
import { readRoster } from "./read.ts";

const sample = (name) => readFileSync(new URL(`../../../../../test/fixtures/rosters/${name}`, import.meta.url));
const read = (file, options) => readRoster(Buffer.from(file), options);
const people = async (file, options) =>
  (await read(file, options)).entries.map(({ login, name }) => `${login} ${name}`);
const refused = (file, message, options) =>
  assert.rejects(read(file, options), (error) => error instanceof Refused && !assert.match(error.message, message));

const BOTH = ["adoe Ann Doe", "jnunez José Núñez"];
const CLEAN = "Login,Name\nadoe,Ann Doe\njnunez,José Núñez\n";

test("each platform's export gives the two students, and the line of every other row", async () => {
  for (const [name, lines] of Object.entries({
    "canvas.csv": [2, 3, 6],
    "moodle-bom.csv": [],
    "blackboard.xls": [],
    "excel-1252.csv": [1],
    "workbook.xlsx": [1],
  })) {
    assert.deepEqual(await people(sample(name)), BOTH, name);
    assert.deepEqual(
      (await read(sample(name))).skipped.map(({ line }) => line),
      lines,
      name,
    );
  }
  assert.deepEqual(await people(sample("github-classroom.csv")), ["adoe Ann Doe", "jnunez null"]);
});

const fields = async (file, names, options) =>
  (await read(file, options)).entries.map((entry) =>
    names
      .split(" ")
      .map((name) => String(entry[name]))
      .join(" "),
  );
const warningsOf = async (file, options) =>
  (await read(file, options)).warnings.map(({ message }) => message).join("\n");

test("Brightspace's # marks, Stud.IP's parts and merged cells are understood", async () => {
  assert.deepEqual(await fields(sample("brightspace.csv"), "login name number"), [
    "nokafor Nia Okafor 00710001",
    "wen.tao.2029 WEN TAO 00710002",
  ]);
  assert.deepEqual(await people("login,name\n#adoe,Ann Doe\nbo,Bo"), ["bo Bo"]);
  assert.deepEqual(await people(sample("studip.csv")), ["maass07 Jörn Maaß", "voigt12 Lea Voigt"]);
  assert.match((await read(sample("studip.csv"))).skipped[1].reason, /under "Lehrende", so it is no student/);
  assert.deepEqual(await fields("Name,Login,Note\nTutors,,ask Ute\nAl,al\nStudents\nBo,bo", "login"), ["bo"]);
  assert.deepEqual(await fields("Canvas User Id,User Id,Login Id\n1,007,al", "login number"), ["al 007"]);
  assert.deepEqual(await fields("login\ntas\nbo", "login"), ["tas", "bo"]);
  assert.deepEqual(await fields("login,status\nprof,dozent\nbo,autor", "login"), ["bo"]);
  assert.deepEqual(await fields(sample("merged-teams.xlsx"), "login group"), [
    "nokafor Kites",
    "obrandt Kites",
    "lvega Otters",
    "hng Otters",
  ]);
  assert.match(await warningsOf("team,login\nKites,a\n,b\nOtters,c\n,d"), /named in one row only/);
  for (const name of ["brightspace.csv", "studip.csv", "merged-teams.xlsx", "canvas-groups.csv", "canvas.csv"]) {
    assert.equal(await warningsOf(sample(name)), "", name);
  }
});

test("several people in a row are refused, until their columns are named", async () => {
  await refused(
    sample("form-teams.csv"),
    /"Email Address" \(columns 2, 6, 9\) and "Name:" \(columns 4, 7\).*emailColumn/,
  );
  const columns = { name: "7", number: "8", email: "9" };
  assert.deepEqual(await fields(sample("form-teams.csv"), "login name number group", { columns }), [
    "obrandt Ole Brandt 7002 Kites",
    "hng Ho Ng 7004 Otters",
  ]);
  for (const header of ["Email,Email.1", "Email,Partner's email", "Email,Member 2 email", "Login,Login (2)"]) {
    await refused(`${header}\na@x,b@x`, /several people/);
  }
  assert.deepEqual(await people("Email,Email,Student,Student 1,Private email\na@x,A@x,Al,9.5,al@home"), ["a Al"]);
});

test("a column that may hold logins, roles or a status is named, if it is not understood", async () => {
  for (const [file, warning] of [
    ["Email,RZ-Kennung\nann@x,ad12", /"RZ-Kennung" .* logins.*loginColumn/],
    ["Email,Kürzel\nann@x,doe7\nbo@x,li3", /"Kürzel" .* logins/],
    ["Email,User\nann@x,doe7", /"User" .* logins/],
    ["Login,Art\nann,Student\nbo,Tutor", /"Art" .* roles.*roleColumn/],
    ["Login,Kursrolle\nann,Hörer", /"Kursrolle" .* roles/],
    ["Login,Notes\nann,\nbo,withdrawn", /"Notes" .* who has left.*statusColumn/],
    ["Login,Status\nann,Active\nbo,On leave", /"Status" has values that are not known \("On leave"\)/],
    ["Email,Kürzel,Seat,Grade,Enrolled on\nann@x,ann,12,A,2029-10-01", /^$/],
  ]) {
    assert.match(await warningsOf(file), warning);
  }
  assert.equal(await warningsOf("Login,Art\nbo,Tutor", { columns: { role: "none" } }), "");
  assert.deepEqual(await fields("Login,Notes\nann,\nbo,withdrawn", "login", { columns: { status: "Notes" } }), ["ann"]);
});

test("a missing login is not made up where other rows have one, and a script's placeholder is no login", async () => {
  const file = "login,email\n123.0,a@x\n,b@x\nNaN,c@x\nnan,d@x\nNULL,e@x\nnan,nan@x";
  assert.deepEqual(await fields(file, "login"), ["123", "null", "null", "null", "null", "nan"]);
  assert.deepEqual(await fields("login,email\n,a@x\nNaN,b@x", "login"), ["a", "b"]);
});

test("student numbers are found under their usual headings, with their leading zeros", async () => {
  for (const heading of ["Student ID", "Matr.-Nr.", "N° étudiant", "Nr albumu", "学号", "Öğrenci Numarası"]) {
    assert.deepEqual(await fields(`login;${heading}\nann;007`, "number"), ["007"], heading);
  }
  assert.deepEqual(await fields(sample("canvas.csv"), "number"), ["00123", "00124"]);
  assert.deepEqual(await fields(sample("canvas-groups.csv"), "number"), ["9001", "9002", "9003", "9004"]);
  assert.deepEqual(await fields("学号\n007", "login number", { columns: { login: "学号" } }), ["007 007"]);
});

test("the encoding, separator and line ends make no difference", async () => {
  for (const encoding of ["utf-8", "utf-16le", "utf-16be", "windows-1252"]) {
    for (const [separator, end, addBOM] of [
      [",", "\n", false],
      [";", "\r\n", true],
      ["\t", "\r", false],
      ["|", "\n", true],
    ]) {
      const file = iconv.encode(CLEAN.replaceAll(",", separator).replaceAll("\n", end), encoding, { addBOM });
      assert.deepEqual(await people(file), BOTH, `${encoding} ${separator}`);
      const { file: reading, warnings } = await read(file);
      assert.deepEqual([reading.encoding, reading.separator], [encoding, separator]);
      assert.equal(warnings.length, encoding === "windows-1252" ? 1 : 0);
    }
  }
  const declared = await read(`sep=:\r\n${CLEAN.replaceAll(",", ":")}`);
  assert.deepEqual(
    declared.entries.map(({ line }) => line),
    [3, 4],
  );
});

test("Windows-1252 is read whole, and named as a guess", async () => {
  const names = ["Šárka O’Neil", "Žofie Cœur", "Guðþór Jääskeläinen", "JOÃO CONCEIÇÃO", "Mª Weiß"];
  const { entries, warnings } = await read(
    iconv.encode(`login,name\n${names.map((name) => `a,${name}\n`).join("")}`, "cp1252"),
  );
  assert.deepEqual(
    entries.map(({ name }) => name),
    names,
  );
  assert.match(warnings[0].message, /read as windows-1252.*Šárka O’Neil.*set encoding/);
});

for (const [encoding, heading, name] of [
  ["gbk", "姓名", "张伟"],
  ["big5", "學生姓名", "陳美玲"],
  ["shift_jis", "氏名", "山田太郎"],
  ["euc-kr", "이름", "김민준"],
  ["windows-1251", "ФИО", "Ян Ли"],
  ["windows-1250", "Imię i nazwisko", "Michał Wałęsa"],
  ["macintosh", "Étudiant", "José Núñez"],
]) {
  test(`${encoding} is found by its headings, or else asked for`, async () => {
    assert.deepEqual(await people(iconv.encode(`login;${heading}\nx;${name}\n`, encoding)), [`x ${name}`]);
    const file = iconv.encode(`login;name\nx;${name}\n`, encoding);
    await refused(file, new RegExp(`Line 2 reads .*"${name}" in ${encoding}`));
    assert.deepEqual(await people(file, { encoding }), [`x ${name}`]);
  });
}

test("headings in other languages, and names in any order", async () => {
  for (const file of [
    "Name;Vorname;E-Mail-Adresse\nDoe;Ann;adoe@x",
    "Prénom;NOM;Adresse de courriel\nAnn;Doe;adoe@x",
    "Nombre,Apellido(s),Dirección de correo\nAnn,Doe,adoe@x",
    "Nome,Sobrenome,Endereço de e-mail\nAnn,Doe,adoe@x",
    "Фамилия;Имя;Логин\nDoe;Ann;adoe",
    "用户名,姓名\nＡＤｏｅ,Ann Doe",
    'name,canvas_user_id,user_id,login_id\n"Doe, Ann",5,7,adoe@x',
    "Identifier,Full name,Email address\nParticipant 17,Ann Doe,adoe@x",
    "E-mail:,prof@x\nStudent , University e-mail\n Ann\u00a0 Doe ,Ann <MAILTO:ADoe@x>\u200b",
  ]) {
    assert.deepEqual(await people(file), ["adoe Ann Doe"], file);
  }
  assert.deepEqual(await people("名,姓,メールアドレス\n太郎,山田,t@x"), ["t 山田太郎"]);
  assert.deepEqual(await people('login,name\na,"Doe, Jr., Al"\nb,"Al Doe, Jr."'), ["a Al Doe, Jr.", "b Al Doe, Jr."]);
  assert.deepEqual(await people('login\n007\n="008"\n\'009'), ["007 null", "008 null", "009 null"]);
});

test("columns can be named where the headings are unknown or missing", async () => {
  const file = "Wer,Kürzel\nAnn Doe,adoe\n";
  await refused(file, /No header .* Line 1 has "Wer", "Kürzel".*loginColumn/);
  await refused(file, /no column "Kurz"/, { columns: { login: "Kurz" } });
  await refused(file, /headerLine/, { columns: { login: "2" } });
  await refused("学号,姓名\n007,张伟", /set loginColumn to "学号"/);
  assert.deepEqual(await people(file, { columns: { login: "kürzel", name: "1" } }), ["adoe Ann Doe"]);
  assert.deepEqual(await people(file, { columns: { login: "2" }, headerLine: 1 }), ["adoe null"]);
  assert.deepEqual(await people("Ann,adoe", { columns: { login: "2", name: "1" }, headerLine: 0 }), ["adoe Ann"]);
  assert.deepEqual(await people("login,email\nx,adoe@x", { columns: { login: "none" } }), ["adoe null"]);
  assert.deepEqual(await people("adoe@x\njnunez@x\n"), ["adoe null", "jnunez null"]);
});

test("a skipped row has its own line and reason, after empty lines and values of two lines", async () => {
  const rows = {
    "login,name,email,role,status": /repeats the header/,
    "a b,Al": /not a valid login/,
    ",Al": /no login and no e-mail/,
    "al,Al,al.example": /not an e-mail address/,
    "1.23457E+11,Al": /rounded/,
    "al,JosÃ©": /garbled/,
    "al,Jos\ufffd": /garbled/,
    "al,\x1b[31mAl": /control character/,
    [`al,${"l".repeat(256)}`]: /longer than 255/,
    "al,Al,,Observer": /role "Observer"/,
    "al,Al,,,Dropped": /not taking part/,
    "al,Al,,,,extra": /more cells/,
    "prof_previewuser,Prof": /test student/,
    "Total,2": /totals/,
  };
  const file = `login,name,email,role,status\r\nadoe,"Ann\r\nDoe"\r\n\r\n,,\r\n${Object.keys(rows).join("\r\n")}`;
  const { entries, skipped } = await read(file);
  assert.deepEqual(
    entries.map(({ name }) => name),
    ["Ann Doe"],
  );
  for (const [index, reason] of Object.values(rows).entries()) {
    assert.equal(skipped[index].line, 6 + index);
    assert.match(skipped[index].reason, reason);
  }
});

test("a file that cannot be read is refused with the cause", async () => {
  const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
  for (const [file, cause, options] of [
    ["", /empty/],
    ["Title\nlogin,name\n", /no rows/],
    [Buffer.from("d0cf11e0a1b11ae1", "hex"), /binary Excel workbook \(\.xls\)/],
    ["%PDF-1.7", /PDF/],
    ["<html><table>", /web page/],
    ['[{"login": "a"}]', /JSON/],
    ["--x\r\nContent-Disposition: form-data\r\n\r\nlogin\r\na\r\n", /--data-binary/],
    [`${CLEAN}a\0`, /line 4 has a zero byte/],
    [bytes(CLEAN, "x,", [0xe9]), /Line 4 is not valid utf-8/],
    [bytes("login,name\na,Zoë\nx,Ren", [0xe9]), /line 2 is UTF-8, and line 3 is not/],
    [CLEAN, /not a known encoding/, { encoding: "klingon" }],
    [`${CLEAN}a,"Al\nb,Bo\n`, /Line 4 has a quote/],
    [`${CLEAN}a,"Al\nb,"Bo"\n`, /Line 4 has a quote/],
    [`login\n${",".repeat(300_000)}a`, /line 2 is over 200 kB/],
    [`login\n${"a\n".repeat(20_001)}`, /over 20000 rows/],
    [`login\n${"\n".repeat(100_001)}a`, /over 100000 lines/],
  ]) {
    await refused(file, cause, options);
  }
});

test("any text is refused, or gives valid logins, safe reasons and no line twice", async () => {
  const row = textFrom("adoe", "a@x", "Ann", ",", ",", '"', "login");
  const property = fc.asyncProperty(fc.array(row, { maxLength: 5 }), async (rows) => {
    const roster = await read(`login,email,name\n${rows.join("\n")}`).catch((error) => {
      assert.ok(error instanceof Refused, error);
    });
    if (!roster) return;
    const lines = [...roster.entries, ...roster.skipped].map(({ line }) => line);
    assert.equal(new Set(lines).size, lines.length);
    for (const { login } of roster.entries) assert.match(login ?? "none", /^[a-z0-9_][a-z0-9._+-]*$/);
    for (const { reason } of roster.skipped) assert.doesNotMatch(reason, /\p{Cc}/u);
  });
  await check(property, 150);
});
