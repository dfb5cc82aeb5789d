import assert from "node:assert/strict";
import { test } from "node:test";
import { socketPaths } from "@coursegit/core/settings";
import fc from "fast-check";
import { exchange, frameOf } from "../support/launcher-socket.js";
import { check, damaged } from "../support/properties.js";
import { useStack } from "../support/stack.js";

const stack = await useStack();

test("garbage on the launcher's sockets gets a whole reply or none, and opens nothing else", async () => {
  const { pid } = stack.parts.service;
  const ann = await stack.user("ann");
  const [own] = [await stack.repo({ writers: [ann] }), await stack.repo()];
  const commit = await ann.via("ssh").push(own.path);
  const [{ fingerprint }] = await stack.sql("SELECT fingerprint FROM ssh_keys WHERE user_id = ?", [ann.id]);
  const { control, keys } = socketPaths(stack.settings);
  const shell = (service) => [
    "shell",
    fingerprint,
    `git-${service} '${own.path}'`,
    "127.0.0.1 1 127.0.0.1 22",
    "version=2",
  ];
  const [, pass] = /^arg:CG_PASS=(.*)/m.exec(await exchange(control, frameOf(...shell("receive-pack"))));
  const updates = `${commit} ${commit} refs/heads/main\n`;
  const valid = fc.constantFrom(
    shell("upload-pack"),
    ["login", `publickey ${ann.publicKey.split(" ", 2).join(" ")}\n`, "info", "", "127.0.0.1 1 127.0.0.1 22", ""],
    ["keys", ann.publicKey.split(" ")[1]],
    ["pre-receive", pass, String(Date.now() / 1000), "", updates],
    ["post-receive", pass, updates],
  );
  const requests = valid.chain((fields) =>
    fc.tuple(
      fc.constant(fields[0] === "keys" ? keys : control),
      fc.oneof({ arbitrary: damaged(fc.constant(frameOf(...fields))), weight: 5 }, fc.uint8Array({ size: "medium" })),
    ),
  );
  await check(
    fc.asyncProperty(requests, async ([socket, bytes]) => {
      const reply = await exchange(socket, bytes);
      assert.match(reply, /^(((out|err|arg):[^\n]*\n)*end:(0|1|exec)\n)?$/);
      if (reply.endsWith("end:exec\n")) assert.ok(reply.includes(`arg:${own.dir}\n`), reply);
    }),
    150,
  );
  assert.equal(await ann.via("ssh").head(own.path), commit);
  assert.equal(stack.parts.service.pid, pid);
});
