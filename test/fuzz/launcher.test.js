// The real launcher script, against a socket that says whatever the test likes. Its fallback CLI says nothing.
import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { formatReply, parseFrame } from "@coursegit/core/launcher-protocol";
import fc from "fast-check";
import { run } from "../support/processes.js";
import { check, damaged, textFrom } from "../support/properties.js";

const dir = mkdtempSync(join(tmpdir(), "cg-"));
const cwd = join(dir, "cwd");
for (const folder of ["git", "cwd"]) mkdirSync(join(dir, folder));
// A glob that is expanded finds this, and text that is evaluated leaves a file beside it.
writeFileSync(join(cwd, "bait"), "");
const script = readFileSync(new URL("../../sshd/launcher.sh", import.meta.url), "utf8")
  .replace("{{ node }}", "/bin/false")
  .replace(/\{\{ \w+ \}\}/g, dir);
for (const name of ["launcher", "pre-receive"]) writeFileSync(join(dir, name), script);

let exchange;
const server = createServer({ allowHalfOpen: true }, (socket) => {
  const current = exchange;
  socket.on("data", (chunk) => current.chunks.push(chunk));
  socket.on("end", () => socket.end(current.reply)).on("error", () => {});
}).listen(join(dir, "git/control.sock"));
await once(server, "listening");
after(() => {
  server.close();
  rmSync(dir, { recursive: true });
});

async function launch([name, ...args], reply, options = {}) {
  const chunks = [];
  exchange = { reply, chunks };
  const result = await run("/bin/sh", [join(dir, name), ...args], { cwd, env: {}, ...options });
  assert.deepEqual(readdirSync(cwd), ["bait"]);
  return { ...result, request: parseFrame(Buffer.concat(chunks).toString(), ["shell", "login", "pre-receive"]) };
}

const SHELL_SYNTAX = ["$(touch ran)", "`touch ran`", "; touch ran;", ">ran", "*", "$PATH", "%s", "\\n", "-n", "'", '"'];
const text = textFrom(...SHELL_SYNTAX, "git-upload-pack 'a'", "\nend:0\n", "end").map((value) =>
  value.replaceAll("\0", "").toWellFormed(),
);
const word = text.map((value) => value.replaceAll("\n", ""));
const printing = (words) => formatReply({ result: { env: {}, argv: ["/usr/bin/printf", "[%s]", "", ...words] } });

test("any command reaches the service as it was typed, and any word reaches the program", () =>
  check(
    fc.asyncProperty(
      fc.boolean(),
      text,
      text,
      fc.array(word, { maxLength: 3 }),
      async (forced, first, command, words) => {
        const env = { SSH_ORIGINAL_COMMAND: command };
        const { request, status, stdout } = await launch(
          ["launcher", forced ? "shell" : "-c", first],
          printing(words),
          { env },
        );
        assert.deepEqual([forced ? request.fingerprint : request.argument, request.command], [first, command]);
        assert.deepEqual([status, stdout], [0, `[][${words.join("][")}]`.slice(0, words.length > 0 ? undefined : 2)]);
      },
    ),
    25,
  ));

test("a reply that is cut short is an outage, and runs nothing", () =>
  check(
    fc.asyncProperty(fc.boolean(), word, fc.nat(), async (isHook, said, cut) => {
      const whole = Buffer.from(isHook ? formatReply({ stderr: [said], result: 0 }) : printing([said]));
      // The last line break carries nothing, so at least one more byte goes.
      const reply = whole.subarray(0, whole.length - 2 - (cut % (whole.length - 1)));
      const { status, stdout, stderr } = await launch(isHook ? ["pre-receive"] : ["launcher", "shell", "key"], reply);
      assert.deepEqual([status, stdout], [1, ""]);
      assert.match(stderr, /temporary outage/);
    }),
    25,
  ));

test("a damaged reply lets a push in only if its first verdict says so, and a hook runs no program", () => {
  const verdict = fc.constantFrom(0, 1, { env: {}, argv: ["touch", "ran"] });
  const reply = fc.tuple(text, verdict).map(([said, result]) => formatReply({ stderr: [said], result }));
  return check(
    fc.asyncProperty(damaged(reply), word, async (sent, line) => {
      const { status, request } = await launch(["pre-receive"], sent, { input: `${line}\n` });
      assert.equal(request.updates, `${line}\n`);
      // A shell's variable cannot hold a NUL, and drops it.
      const lines = sent.replaceAll("\0", "").split("\n");
      assert.equal(status, lines.find((each) => /^end:[01]$/.test(each)) === "end:0" ? 0 : 1);
    }),
    25,
  );
});

test("a hook's long input arrives whole", async () => {
  const lines = Array.from({ length: 20_000 }, (_, index) => `${"a".repeat(80)} refs/tags/$(touch\\ ran)*${index}`);
  const { request } = await launch(["pre-receive"], "end:0\n", { input: `${lines.join("\n")}\n` });
  assert.deepEqual(request.updates.split("\n").filter(Boolean), lines);
});
