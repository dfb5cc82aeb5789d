// Trials of rates, and of how much may wait at once.
import assert from "node:assert/strict";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createConnection } from "mysql2/promise";
import { zipOf } from "../content/zips.js";
import { until } from "../support/processes.js";
import { advertisement, basic, rawRequest } from "../support/raw-http.js";
import { startReceiver } from "../support/receiver.js";
import { answers, many } from "./answers.js";

let guessed = 0;
const guess = ({ stack, task }, { login }, host) =>
  rawRequest(stack, advertisement(task.path), {
    headers: basic(login, `guess ${guessed++}`),
    localAddress: `127.0.0.${host}`,
  });

/** The first answer that has this status. */
const firstWith = (status, requests) => Promise.any(requests.map((request) => answers(request, status)));

export const CROWDS = {
  async "wrong passwords for one account"([fromOne, fromAll], scene) {
    const victim = await scene.stack.user("victim");
    for (let host = 1; host <= fromAll / fromOne; host++) {
      for (let count = 0; count < fromOne; count++) await answers(guess(scene, victim, host), 401);
      await answers(guess(scene, victim, host), 429, /too many wrong passwords/);
    }
    await answers(guess(scene, victim, 200), 429, /too many wrong passwords/);
  },
  async "passwords waiting to be checked"([fromOne, fromAll], scene) {
    for (const hosts of [many(fromOne + 100, () => 1), many(fromAll + 200, (index) => 1 + (index % 5))]) {
      const victim = await scene.stack.user("victim");
      const release = scene.holdPasswords();
      const guesses = hosts.map((host) => guess(scene, victim, host));
      await answers(firstWith(429, guesses).finally(release), 429, /Too many passwords are waiting/);
      for (const { status } of await Promise.all(guesses)) assert.ok([401, 429, 503].includes(status), `${status}`);
    }
  },
  async "content requests at once, per gateway"([, , places, waiting], { stack, task, bob, upload, withTrigger }) {
    const held = join(stack.scratch, "held");
    writeFileSync(held, "");
    await withTrigger(`echo >>${held}; while [ -e ${held} ]; do sleep 0.5; done`, async () => {
      const running = many(places / 2, (index) => upload(zipOf({ a: "" }), `&branch=held${index}`));
      await until("one caller's places to be taken", () => readFileSync(held).length === places / 2);
      const late = many(waiting + 1, () => upload(Buffer.from("no zip")));
      try {
        await answers(Promise.race(late), 429, /busy with other uploads/);
        await answers(stack.api("POST", `/content/upload?path=${task.path}`, Buffer.from("no zip"), bob.token), 400);
      } finally {
        rmSync(held);
      }
      assert.equal((await Promise.all(late)).filter(({ status }) => status === 400).length, waiting);
      await Promise.all(running);
    });
  },
  async "repository pages at once, per gateway"([, fromOne, fromAll], { stack, task }) {
    const {
      databaseSocket: socketPath,
      databaseUser: user,
      databasePassword: password,
      databaseName: database,
    } = stack;
    for (const hosts of [many(fromOne + 20, () => 1), many(fromAll + 50, (index) => 1 + (index % 6))]) {
      // The pages that have a place wait for this lock, and so keep it.
      const holder = await createConnection({ socketPath, user, password, database });
      await holder.query("LOCK TABLES repos WRITE, courses WRITE");
      const pages = hosts.map((host) => rawRequest(stack, `/${task.path}.git`, { localAddress: `127.0.0.${host}` }));
      await answers(
        firstWith(429, pages).finally(() => holder.end()),
        429,
        /Too many pages are waiting/,
      );
      for (const { status } of await Promise.all(pages)) assert.ok([303, 429, 503].includes(status), `${status}`);
    }
  },
  async "a webhook's requests at once"([most], { stack, api }, t) {
    const receiver = await startReceiver(t, () => {});
    const repos = await Promise.all(many(most + 1, () => stack.repo()));
    await answers(api("PUT", "/webhooks/slow", { url: receiver.url }), 201);
    for (const { path } of repos) await answers(api("POST", `/content/upload?path=${path}`, zipOf({ a: "" })), 200);
    await receiver.got(most);
    assert.ok(receiver.requests.filter(({ response }) => !response.closed).length <= most);
    const reached = () => new Set(receiver.requests.map(({ body }) => body.toString())).size;
    await until("the one that waited", () => {
      for (const { response } of receiver.requests) response.end();
      return reached() > most;
    });
    await api("DELETE", "/webhooks/slow");
  },
};
