import assert from "node:assert/strict";
import { test } from "node:test";
import { ADMIN } from "@coursegit/core/facts";
import { hashQueue } from "@coursegit/gate/identity/hash-queue";
import { hashNewPassword } from "./new-passwords.ts";

test("too many new passwords from one caller are refused, and hold up no sign-in, other caller or admin", async () => {
  const order = [];
  const set = (name, principal) => hashNewPassword({ principal }, "a password").then(() => order.push(name));
  const ann = { kind: "user", id: 1, seal: null };
  const flood = Array.from({ length: 12 }, () => set("sealed", { ...ann, seal: [{ courseId: 1, issuerId: 2 }] }));
  const others = [set("own", ann), ...Array.from({ length: 12 }, () => set("admin", ADMIN))];
  await assert.rejects(flood.pop(), /Too many new passwords/);
  await hashQueue.run("192.0.2.1", async () => order.push("sign-in"));
  await Promise.all([...flood, ...others]);
  assert.ok(order.indexOf("sign-in") <= 2 && order.indexOf("own") <= 6, order.join());
});
