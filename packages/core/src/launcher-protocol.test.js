import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { check, damaged, textFrom } from "../../../test/support/properties.js";
import { formatReply, parseFrame } from "./launcher-protocol.ts";

const frame = (...fields) => ["coursegit-1", ...fields, "end", ""].join("\0");
const text = textFrom("end", "\n", "end:0", "arg:x", "a");
const field = text.map((value) => value.replaceAll("\0", ""));

test("a whole frame gives its fields, and no part of one gives anything", () => {
  check(
    fc.property(field, field, fc.nat(), (pass, updates, cut) => {
      const whole = frame("post-receive", pass, updates);
      assert.deepEqual(parseFrame(whole, ["post-receive"]), { verb: "post-receive", pass, updates });
      assert.equal(parseFrame(whole.slice(0, cut % whole.length), ["post-receive"]), null);
    }),
  );
});

test("another socket's verb, another version or a field too many is no request", () => {
  const others = [frame("post-receive", "a", "b"), frame("keys", "a", "b"), frame("keys"), `${frame("keys", "a")}x`];
  for (const other of [...others, frame("keys", "a").replace("-1", "-2"), frame("keys", "a").repeat(3)]) {
    assert.equal(parseFrame(other, ["keys"]), null, other);
  }
});

test("no message can add a line to a reply, or reach the terminal with a control character", () => {
  check(
    fc.property(text, text, (out, error) => {
      assert.match(formatReply({ stdout: [out], stderr: [error], result: 1 }), /^out:\P{Cc}*\nerr:\P{Cc}*\nend:1\n$/u);
    }),
  );
});

test("a program is sent one word a line, or not at all", () => {
  const reply = (word) => formatReply({ result: { env: { A: "b c" }, argv: ["git", word] } });
  assert.equal(reply("x y"), "arg:A=b c\narg:git\narg:x y\nend:exec\n");
  assert.throws(() => reply("x\narg:y"), /line break/);
});

test("a damaged frame is no request, or exactly the one that it spells", () => {
  const frames = fc.constantFrom(frame("keys", "AAAA"), frame("shell", "SHA256:a", "info", "", "version=2"));
  check(
    fc.property(damaged(frames), (sent) => {
      const request = parseFrame(sent, ["keys", "shell"]);
      if (request) assert.equal(frame(...Object.values(request)), sent);
    }),
    2000,
  );
});
