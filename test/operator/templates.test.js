import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { ROOT } from "@coursegit/gate/process/installation";
import { loadSettings } from "@coursegit/gate/process/settings-file";
import { CHECKS } from "@coursegit/operator/doctor/examine";
import { productionFiles } from "@coursegit/operator/site/files";
import { renderProduction } from "@coursegit/operator/site/render";
import { siteValues } from "@coursegit/operator/site/values";

const dir = mkdtempSync(join(tmpdir(), "cg-templates-"));
after(() => rmSync(dir, { recursive: true }));
const read = (path) => readFileSync(join(ROOT, path), "utf8");

function settings(database = {}, more = {}) {
  const content = {
    database: { hosts: ["127.0.0.1:3306"], password: "secret", ...database },
    httpUrl: "https://git.uni.example",
    sshUrl: "ssh://no-such-account@git.uni.example",
    adminTokenHash: "a".repeat(64),
    siteDir: join(dir, "site"),
    ...more,
  };
  writeFileSync(join(dir, "settings.json"), JSON.stringify(content));
  return loadSettings(join(dir, "settings.json"), {});
}

test("a template has no Jinja syntax but {{ name }}, and the manual lists it and its variables", () => {
  const templates = ["nginx", "sshd", "infra/systemd", "infra/sql"]
    .flatMap((folder) => readdirSync(join(ROOT, folder)).map((name) => `${folder}/${name}`))
    .filter((path) => !path.includes("/local."));
  const manual = read("docs/operators/templates.md");
  for (const path of [...templates, "infra/gitconfig", "infra/tmpfiles.conf"]) {
    assert.doesNotMatch(read(path).replace(/\{\{ \w+ \}\}/g, ""), /\{[{%#]/, path);
    assert.ok(manual.includes(path) || manual.includes(path.replace(/coursegit.*/, "coursegit*")), path);
  }
  for (const name of Object.keys(siteValues(settings()))) assert.ok(manual.includes(`\`${name}\``), name);
});

test("the manual lists each of the doctor's checks", () => {
  for (const name of Object.keys(CHECKS))
    assert.ok(read("docs/operators/operating.md").includes(`| \`${name}\``), name);
});

test("a password stays text in SQL", () => {
  const files = productionFiles(settings({ password: "it's \\ {{ node }} $&" }));
  const { text } = files.find(({ name }) => name === "sql/users.sql");
  assert.ok(text.includes("'coursegit'@'%' IDENTIFIED BY 'it''s \\\\ {{ node }} $&';"));
});

test("render names all that stands in its way, and writes nothing", () => {
  assert.throws(() => renderProduction(settings()), /keys.password.*migration.password.*no account no-such-account/s);
  const shared = settings(
    { keys: { user: "coursegit", password: "a" }, migration: { password: "b" } },
    { accounts: { keys: "root" }, httpUrl: "http://git.uni.example", tls: { certificate: "/a.pem", key: "/a.key" } },
  );
  assert.throws(() => renderProduction(shared), /user must all differ.*start with https.*none may be root/s);
  assert.deepEqual(readdirSync(dir), ["settings.json"]);
});
