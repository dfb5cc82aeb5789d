import assert from "node:assert/strict";
import { hashToken } from "@coursegit/core/secrets";
import { succeeded } from "../../support/processes.js";
import { minutesFromNow } from "../../support/provision.js";
import { advertisement, basic, rawRequest } from "../../support/raw-http.js";
import { stack, story } from "../shared-stack.js";
import { assertRefused, formOf, signedIn, visitor } from "../visitor.js";

const password = "correct horse";

story(
  "a login or an e-mail address signs in with a password or a token, and signing out ends the session",
  async () => {
    const ann = await stack.user("ann", { password });
    for (const [name, secret] of [
      [ann.login, password],
      [` ${ann.email.toUpperCase()} `, password],
      [ann.login, `${ann.token}\n`],
    ]) {
      const browser = visitor(stack);
      await browser.get("/-/sign-in");
      const before = browser.cookie;
      const home = await browser.signIn(name, secret);
      assert.match(home.text, new RegExp(`Hello, ${ann.login}`));
      const { cookie } = browser;
      assert.notEqual(cookie, before);
      const rows = await stack.sql("SELECT hash FROM sessions WHERE user_id = ?", [ann.id]);
      assert.deepEqual(rows, [{ hash: hashToken(cookie.split("=")[1]) }]);

      assert.match((await browser.submit(home, "/-/sign-out")).text, /You are signed out/);
      browser.cookie = cookie;
      assert.equal(await browser.login(), null);
    }
    assert.ok(!stack.serviceLogs().includes(password));
  },
);

story("wrong passwords count against the same throttle as git's, and a token still signs in", async () => {
  const ann = await stack.user("ann", { password });
  const browser = visitor(stack);
  for (let guess = 0; guess < 10; guess++) {
    assertRefused(await browser.signIn(ann.login, `guess ${guess}`), 403, /login or password is wrong/);
  }
  assertRefused(await browser.signIn(ann.login, password), 429, /too many wrong passwords/);
  assert.equal((await rawRequest(stack, advertisement("a/b"), { headers: basic(ann.login, password) })).status, 429);
  assertRefused(await browser.signIn("somebody", ann.token), 403, /not this user's/);
  assertRefused(await browser.signIn("admin", stack.adminToken), 403, /admin token does not sign in/);
  assert.equal(await (await signedIn(stack, ann)).login(), ann.login);
});

const ENDINGS = {
  "its token is revoked": "DELETE FROM tokens WHERE user_id = ?",
  "its token expires": "UPDATE tokens SET expires_at = '2020-01-01' WHERE user_id = ?",
  "the password is changed by SQL": "UPDATE users SET password_hash = 'another' WHERE id = ?",
  "the user is disabled": "UPDATE users SET disabled = 1 WHERE id = ?",
  "the user is deleted": "DELETE FROM users WHERE id = ?",
  "it has been idle": "UPDATE sessions SET used_at = used_at - INTERVAL 31 MINUTE WHERE user_id = ?",
  "eight hours have passed": "UPDATE sessions SET ends_at = ends_at - INTERVAL 8 HOUR WHERE user_id = ?",
};

for (const [when, statement] of Object.entries(ENDINGS)) {
  story(`a session ends when ${when}`, async () => {
    const ann = await stack.user("ann");
    const browser = await signedIn(stack, ann);
    const account = await browser.open("/-/account");
    await stack.sql(statement, [ann.id]);
    assert.match((await browser.submit(account, "make-token", { purpose: "own" })).text, /session had ended/);
    assert.equal(await browser.login(), null);
  });
}

story("use keeps a session alive, and enabling an account again does not bring one back", async () => {
  const ann = await stack.user("ann");
  const browser = await signedIn(stack, ann);
  for (const _ of [1, 2]) {
    await stack.sql("UPDATE sessions SET used_at = used_at - INTERVAL 20 MINUTE WHERE user_id = ?", [ann.id]);
    assert.equal(await browser.login(), ann.login);
  }
  for (const disabled of [true, false]) await stack.api("PUT", `/users/${ann.login}`, { disabled });
  assert.equal(await browser.login(), null);
});

story("ssh web gives a link whose session lasts as long as the key, with the service up or down", async () => {
  const ann = await stack.user("ann");
  const ask = async () => succeeded(await ann.via("ssh").ssh(["web"]));
  const [first, second, third] = [await ask(), await stack.without("portal", ask), await ask()];
  assert.match(first.stdout, new RegExp(`^${stack.https}/-/link\\?code=[0-9a-f]{48}\n$`));
  assert.match(first.stderr, /within 10 minutes/);
  const browser = visitor(stack);
  for (const { stdout } of [first, second]) assert.match((await browser.useLink(stdout)).text, /Hello/);
  await stack.sql("DELETE FROM ssh_keys WHERE user_id = ?", [ann.id]);
  assert.equal(await browser.login(), null);
  assertRefused(await browser.useLink(third.stdout), 404, /no longer valid/);
});

story("a session has the scope and the expiry of its token, also by way of a link", async () => {
  const { ann, task } = await stack.classroom();
  const other = await stack.course({ students: [ann] });
  const limited = await ann.addToken({ courseId: other.id });
  const byLink = visitor(stack);
  await byLink.useLink((await stack.api("POST", `/users/${ann.login}/links`, {}, limited)).body.url);
  for (const browser of [await signedIn(stack, ann, limited), byLink]) {
    const home = await browser.open("/");
    assert.ok(home.text.includes(other.name) && !home.text.includes(task.path));
    assertRefused(await browser.get("/-/account"), 403, /limited to one course/);
  }

  const expiresAt = minutesFromNow(90);
  const browser = await signedIn(stack, ann, await ann.addToken({ expiresAt }));
  const account = await browser.open("/-/account");
  assertRefused(
    await browser.submit(account, "add-key", { key: (await stack.keyPair()).publicKey }),
    403,
    /lasts longer/,
  );
  assertRefused(await browser.submit(account, "password", { password, again: password }), 403, /lasts longer/);
  await browser.submit(account, "make-token", { name: "heir", purpose: "own" });
  assert.deepEqual(await stack.sql("SELECT expires_at FROM tokens WHERE name = 'heir'"), [{ expires_at: expiresAt }]);
});

story("a form from another site, or without this browser's proof, changes nothing", async () => {
  const [ann, eve] = [await stack.user("ann"), await stack.user("eve")];
  const browser = await signedIn(stack, ann);
  const account = await browser.open("/-/account");
  const { proof } = formOf(await (await signedIn(stack, eve)).open("/"), "sign-out").hidden;
  const stranger = visitor(stack);
  const signIn = await stranger.get("/-/sign-in");
  for (const [fields, headers] of [
    [{ proof: "" }],
    [{ proof }],
    [{}, { origin: "https://students.uni.example" }],
    [{}, { origin: "null" }],
    [{}, { "sec-fetch-site": "same-site" }],
  ]) {
    for (const action of ["revoke-token", "sign-out"]) {
      assertRefused(await browser.submit(account, action, fields, headers), 403, /another site/);
    }
    const login = { name: eve.login, password: eve.token, ...fields };
    assertRefused(await stranger.submit(signIn, "sign-in", login, headers), 403, /another site/);
  }
  assert.deepEqual([await browser.login(), await stranger.login()], [ann.login, null]);
  assertRefused(await browser.submit(account, "add-key", { key: "a".repeat(200_000) }), 413, /too much text/);
  assert.equal((await browser.request("/api/v1/user")).status, 401);
});

story("signing in leads back to the page that was asked for, and never to another site", async () => {
  const ann = await stack.user("ann");
  const browser = visitor(stack);
  const back = await browser.submit(await browser.get("/-/account?x=1"), "sign-in", {
    name: ann.login,
    password: ann.token,
  });
  assert.equal(back.path, "/-/account?x=1");
  const away = [
    "//other.example",
    "/\\other.example",
    "https://other.example",
    "/\t/other.example",
    "/.//other.example",
    "javascript:1",
    "/a/..//other.example",
  ];
  for (const next of away) {
    const { headers } = await browser.request(`/-/sign-in?${new URLSearchParams({ next })}`);
    assert.equal(headers.get("location"), "/", next);
  }
});

story("every page forbids script, framing, sniffing and caching, and only the stylesheet is kept", async () => {
  const browser = await signedIn(stack, await stack.user("ann"));
  for (const path of [
    "/",
    "/-/account",
    "/-/sign-in",
    "/-/nothing",
    "/no/such/repository",
    "/%ff%0a?done=constructor",
  ]) {
    const { headers, html, status } = await browser.request(path);
    assert.ok(status < 500, path);
    assert.match(
      headers.get("content-security-policy"),
      /^default-src 'none'; (?!.*(unsafe|script)).*frame-ancestors 'none'/,
    );
    assert.equal(headers.get("x-content-type-options"), "nosniff");
    assert.equal(headers.get("referrer-policy"), "same-origin");
    assert.equal(headers.get("cache-control"), "no-store");
    assert.doesNotMatch(html, /<script|<style| style=/);
  }
  const [, path] = /rel="stylesheet" href="(.*?)"/.exec((await browser.open("/")).html);
  assert.match((await browser.open(path)).headers.get("cache-control"), /immutable/);
});

story("the cookie is out of reach of scripts and other sites, and Secure at the site's own address", async () => {
  const cookieAt = async (url) =>
    (await rawRequest(stack, "/-/sign-in", { headers: { host: new URL(url).host } })).headers["set-cookie"][0];
  assert.match(await cookieAt(stack.https), /^__Host-coursegit=\w+; Path=\/; HttpOnly; Secure; SameSite=Lax$/);
  assert.match(await cookieAt(stack.http), /^coursegit=\w+; Path=\/; HttpOnly; SameSite=Lax$/);
});

story("an outage is called one, and signs nobody out", async () => {
  const ann = await stack.user("ann");
  const browser = await signedIn(stack, ann);
  await stack.without("database", async () => {
    assertRefused(await browser.get("/"), 503, /temporary outage/);
    assertRefused(await visitor(stack).signIn(ann.login, password), 503, /credentials are not the cause/);
  });
  assert.equal(await browser.login(), ann.login);
});
