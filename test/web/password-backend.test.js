import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { after, test } from "node:test";
import { useStack } from "../support/stack.js";
import { assertRefused, formOf, signedIn, visitor } from "./visitor.js";

const backend = createServer(async (request, response) => {
  response.writeHead((await json(request)).password === "from the faculty" ? 204 : 401, { connection: "close" }).end();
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
