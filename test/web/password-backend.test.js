import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { after, test } from "node:test";
import { useStack } from "../support/stack.js";
import { assertRefused, formOf, signedIn, visitor } from "./visitor.js";

const backend = createServer(async (request, response) => {
  const { email, password } = await json(request);
  const right = password === "from the faculty" || (email && password === `of ${email}`);
  response.writeHead(right ? 204 : 401, { connection: "close" }).end();
});
await once(backend.listen(0, "127.0.0.1"), "listening");
after(() => backend.close());
const stack = await useStack({ passwordUrl: `http://127.0.0.1:${backend.address().port}/` });

test("with a password backend, its password signs in, none can be set here, and nobody needs an invitation", async () => {
  const teacher = await stack.user("teacher");
  const course = await stack.course({ instructors: [teacher] });
  await stack.api("POST", `/courses/${course.name}/roster`, Buffer.from("login\nann\n"), teacher.token);
  assertRefused(await visitor(stack).signIn("ann", "a guess"), 403, /wrong/);
  const browser = await signedIn(stack, { login: "ann" }, "from the faculty");
  const account = await browser.open("/-/account");
  for (const page of [await browser.open("/"), account]) assert.doesNotMatch(page.html, /type="password"/);

  const fields = {
    ...formOf(account, "sign-out").hidden,
    old: "from the faculty",
    password: "mine alone",
    again: "mine alone",
  };
  const sent = await browser.get("/-/account/password", { method: "POST", body: new URLSearchParams(fields) });
  assertRefused(sent, 403, /not kept on this server/);
  assert.match((await stack.api("POST", "/users/ann/links", {}, teacher.token)).body.detail, /already has a password/);
});

test("a password that is right only by an address from an instructor's roster stays in that course", async () => {
  const teacher = await stack.user("teacher");
  const [own, other] = [await stack.course({ instructors: [teacher] }), await stack.course()];
  const email = "alias@uni.example";
  await stack.api("POST", `/courses/${own.name}/roster`, Buffer.from(`login,email\nbob,${email}\n`), teacher.token);
  await stack.api("PUT", `/courses/${other.name}/members/bob`, { role: "instructor" });
  async function reach(password) {
    const { text } = await (await signedIn(stack, { login: "bob" }, password)).open("/");
    return [own, other].map(({ name }) => text.includes(name));
  }
  assert.deepEqual(await reach(`of ${email}`), [true, false]);
  assert.deepEqual(await reach("from the faculty"), [true, true]);
  await stack.api("PUT", "/users/bob", { email });
  assert.deepEqual(await reach(`of ${email}`), [true, true]);
});
