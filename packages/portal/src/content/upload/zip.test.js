import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { after, test } from "node:test";
import iconv from "iconv-lite";
import { unicodeField, zipOf } from "../../../../../test/content/zips.js";
import { spool } from "./spool.ts";
import { withZip } from "./zip.ts";

const dir = mkdtempSync(join(tmpdir(), "zip-"));
after(() => rmSync(dir, { recursive: true }));
const limits = { maxUploadBytes: 1000, maxUploadFiles: 4 };

function read(zip, encoding) {
  writeFileSync(join(dir, "zip"), Buffer.isBuffer(zip) ? zip : zipOf(zip));
  return withZip(join(dir, "zip"), { ...limits, encoding }, async ({ files }) => {
    const seen = [];
    for (const file of files) seen.push([file.path, file.mode, await text(file.read())].filter(Boolean).join(" "));
    return seen;
  });
}

test("as Windows writes it: backslashes, no modes, and a code page", async () => {
  const names = ["src\\", "src\\Größe.c", "Thumbs.db", "Desktop.ini", "$RECYCLE.BIN\\a"].map((name) => ({
    name: iconv.encode(name, "cp437"),
  }));
  assert.deepEqual(await read(names), ["src/Größe.c"]);
  // The second byte of 表 in Shift JIS is a backslash.
  for (const [encoding, name] of Object.entries({ gbk: "作业.c", shift_jis: "表示テスト.c", cp866: "задача.c" })) {
    const raw = iconv.encode(name, encoding);
    await assert.rejects(read([{ name: raw }]), /Set encoding/);
    assert.deepEqual(await read([{ name: raw }], encoding), [name]);
    assert.deepEqual(await read([{ name: raw, extra: unicodeField(raw, name) }]), [name]);
  }
  await assert.rejects(read({ a: "" }, "utf-16"), /not a code page/);
});

test("a guessed encoding of names is always reported, and a given one is not", async () => {
  const guessOf = (entries, encoding) => {
    writeFileSync(join(dir, "zip"), zipOf(entries));
    return withZip(join(dir, "zip"), { ...limits, encoding }, async ({ guess }) => guess);
  };
  for (const [encoding, name] of Object.entries({
    cp850: "løsning.c",
    cp852: "łuk.c",
    cp857: "sayı.c",
    cp866: "да.c",
  })) {
    const entries = [{ name: iconv.encode(name, encoding) }];
    assert.match((await guessOf(entries)).warning, /read as cp437, which gives ".*\.c".*set encoding/);
    assert.deepEqual([await guessOf(entries, encoding), await read(entries, encoding)], [undefined, [name]]);
  }
  // These two bytes are valid in UTF-8 too.
  assert.equal((await guessOf([{ name: iconv.encode("图.c", "gbk") }])).encoding, "utf-8");
  for (const entry of [{ name: "a.c" }, { name: "é.c", flags: 0x800 }, { name: "é.c", mode: 0o100644 }])
    assert.equal(await guessOf([entry]), undefined);
});

test("as macOS writes it: Finder files, decomposed UTF-8 without the flag, data descriptors and modes", async () => {
  const entries = [
    ["hw/", 0o040755],
    ["hw/cafe\u0301.c", 0o100644, "c"],
    ["hw/run", 0o100755, "r"],
    ["hw/link", 0o120755, "run"],
    ...["hw/.DS_Store", "__MACOSX/hw/._run", "hw/Icon\r"].map((name) => [name, 0o100644, "x"]),
  ].map(([name, mode, content]) => ({ name, mode, content, flags: 8 }));
  assert.deepEqual(await read(entries), ["hw/caf\u00e9.c 100644 c", "hw/run 100755 r", "hw/link 120000 run"]);
});

test("a clone's .git folder is left out and not counted, and names like it are kept", async () => {
  const clone = Object.fromEntries(
    ["HEAD", "config", "index", "a", "b"].map((name) => [`.git/${name}`, "x".repeat(900)]),
  );
  assert.deepEqual(await read({ ...clone, "./.gitignore": "", ".github/a": "" }), [".gitignore", ".github/a"]);
});

const named = (...names) => names.map((name) => ({ name }));
const REFUSED = [
  ...["../a", "a/../../b", "..\\a", "/etc/a", "C:\\a", "\\\\host\\a", ".. /a"].map((name) => [
    named(name),
    /leaves the tree/,
  ]),
  ...[".git", ".git/hooks/x", "a/.GIT/config", ".git./a", ".git /a", "GIT~1/a", ".g\u200cit/a", ".git::$DATA/a"].map(
    (name) => [named("sound", name), /has \.git in its name/],
  ),
  [named("a\nb"), /control character/],
  [named("x".repeat(256)), /too long/],
  [named("a/b", "a\\b"), /"a\/b" twice/],
  [named("\u00e9", "e\u0301"), /twice/],
  [[{ name: "a", content: "/tmp", mode: 0o120777 }, { name: "a/b" }], /both a file and a folder/],
  [[{ name: "a", flags: 1 }], /encrypted/],
  [[{ name: "a", flags: 0x41 }], /encrypted/],
  [[{ name: "a", method: 9 }], /Deflate64/],
  [[], /no files/],
  [named("a/", "a/.DS_Store"), /no files/],
  [named("1", "2", "3", "4", "5"), /more than 4 files/],
  [{ a: "x".repeat(500), b: "x".repeat(501) }, /more than 1 kB/],
  [[{ name: "a", content: Buffer.alloc(5_000_000), size: 10 }], /more than its stated size/],
  [[{ name: "a", content: "short", size: 10 }], /checksum/],
  [zipOf({ a: "some text" }).fill(0xff, 31, 35), /damaged/],
  [zipOf({ a: "a" }).subarray(0, -5), /cut short/],
  [Buffer.alloc(0), /not a zip/],
];

test("a bad zip is refused with its cause", async () => {
  for (const [zip, cause] of REFUSED) await assert.rejects(read(zip), cause);
  assert.equal((await read({ a: "x".repeat(1000), b: "", c: "", d: "" })).length, 4);
});

test("a body is refused past its limit, whatever length it declares", async () => {
  const body = { declaredBytes: Number.NaN, read: () => [Buffer.alloc(1_000_000), Buffer.alloc(2001)] };
  await assert.rejects(spool(limits, body, join(dir, "body")), /The zip is over 1 MB/);
});
