// A real stack for one test file: the database, the gate, the portal, fcgiwrap, nginx and sshd.
import assert from "node:assert/strict";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { DIST } from "@coursegit/gate/process/installation";
import { startStack } from "@coursegit/operator/dev/stack";
import { createPool } from "mysql2/promise";
import { gitClient } from "./git-client.js";
import { run } from "./processes.js";
import { provisioning } from "./provision.js";
import { sharedLogins } from "./shared-logins.js";

export const TRANSPORTS = ["https", "ssh"];
/** As in stack.json, the part that is the gate is called `service`. */
export const GATE_AND_PORTAL = ["service", "portal"];

/** Under `npm run test:mysql`, the folder of the MySQL that every stack runs in place of MariaDB. */
export const MYSQL = process.env.TEST_MYSQL;

/** One test for each transport. `story` is given the transport, and the test's context. */
export function onBothTransports(name, story) {
  for (const transport of TRANSPORTS) test(`${name} (${transport})`, (t) => story(transport, t));
}

/** Starts a stack, and stops it after the file's last test. */
export async function useStack(settings, options) {
  const stack = await openStack(settings, options);
  after(() => stack.close());
  return stack;
}

/**
 * `settings` go into its settings file. They may be a function of the stack's scratch folder. The options are
 * startStack's, and a `dir` that is given may hold data already. `shareLogins` is for a file that is not about
 * logging in: see shared-logins.js.
 */
export async function openStack(settings = {}, { shared, mysql = MYSQL, dir = undefined, shareLogins = false } = {}) {
  dir ??= mkdtempSync(join(tmpdir(), "cg-"));
  const scratch = join(dir, "scratch");
  mkdirSync(scratch, { recursive: true });
  const settingsFile = join(dir, "settings.json");
  if (!existsSync(settingsFile)) {
    writeFileSync(settingsFile, JSON.stringify(typeof settings === "function" ? settings(scratch) : settings));
  }
  const made = process.env[mysql ? "TEST_MYSQL_DATABASE_FOLDER" : "TEST_DATABASE_FOLDER"];
  const own = join(dir, "database");
  if (made && !shared && !existsSync(own)) cpSync(made, own, { recursive: true });
  // No process runs in UTC, so that any time that depends on a local zone comes out wrong.
  const running = await startStack({ dir, shared, mysql, env: { PATH: process.env.PATH, TZ: "Asia/Kathmandu" } });
  const stack = stackTools(dir, running.info(), { database: shared?.database });
  const logins = shareLogins ? sharedLogins(running.settings.runDir) : undefined;

  return Object.assign(stack, {
    sharedLogins: logins,
    settings: running.settings,
    /** Each has `pid`, `stop()` and `start()`. One that is killed comes back by itself. */
    parts: running.parts,

    /** Runs `work` while one part is stopped, or each of a list. */
    async without(names, work) {
      const parts = [names].flat().map((name) => running.parts[name]);
      // Logging in is part of what must work, or fail, without them.
      await logins?.end();
      await Promise.all(parts.map((part) => part.stop()));
      try {
        return await work();
      } finally {
        await Promise.all(parts.map((part) => part.start()));
      }
    },

    async close() {
      await logins?.end();
      await stack.disconnect();
      await running.stop();
      rmSync(dir, { recursive: true, force: true });
    },
  });
}

/** What a test does with any running stack, given its stack.json. `database` is for one that has none of its own. */
export function stackTools(dir, info, { database, program = join(DIST, "coursegit.js") }) {
  const scratch = join(dir, "scratch");
  mkdirSync(scratch, { recursive: true });
  const [host, port] = database?.hosts[0].split(":") ?? [];
  const pool = createPool({
    ...(database ? { host, port } : { socketPath: info.databaseSocket }),
    user: info.databaseUser,
    password: info.databasePassword,
    database: info.databaseName,
    timezone: "Z",
    multipleStatements: true,
    typeCast: (field, next) => (field.type === "VAR_STRING" ? field.string("utf8") : next()),
  });

  const stack = {
    ...info,
    dir,
    scratch,
    sql: async (statement, values) => (await pool.query(statement, values))[0],
    log: (part) => readFileSync(join(dir, "logs", `${part}.log`), "utf8"),
    serviceLogs: () => GATE_AND_PORTAL.map(stack.log).join(""),
    client: (transport, credentials) => gitClient(stack, transport, credentials),
    /** Runs a `coursegit` command that reads this stack's settings. */
    cli: (args, options = {}) =>
      run(process.execPath, [program, ...args], {
        ...options,
        env: { PATH: process.env.PATH, COURSEGIT_SETTINGS: info.settingsFile, ...options.env },
      }),

    /** Calls `/api/v1` through nginx, as the admin unless another token, or null, is given. */
    async api(method, path, body, token = info.adminToken) {
      const isRaw = body instanceof Uint8Array;
      const headers = {
        ...(token && { authorization: `Bearer ${token}` }),
        ...(body && !isRaw && { "content-type": "application/json" }),
      };
      const response = await fetch(`${info.http}/api/v1${path}`, {
        method,
        headers,
        body: isRaw ? body : body && JSON.stringify(body),
      });
      const bytes = Buffer.from(await response.arrayBuffer());
      const isJson = /json/.test(response.headers.get("content-type") ?? "");
      return { status: response.status, headers: response.headers, body: isJson ? JSON.parse(bytes) : bytes };
    },

    async publish(task, body = {}) {
      const answer = await stack.api("POST", `${task.api}/publish`, body);
      assert.ok(answer.status < 300, JSON.stringify(answer.body));
      return answer.body;
    },

    async submission(task, owner, at) {
      const { body } = await stack.api("GET", `${task.api}/submissions${at ? `?at=${at}` : ""}`);
      return body.items.find((item) => item.owner === owner);
    },

    /** Adds users with the logins `PREFIX1` to `PREFIX<count>`. */
    manyUsers: (prefix, count) =>
      stack.sql("INSERT INTO users (login) VALUES ?", [Array.from({ length: count }, (_, n) => [prefix + (n + 1)])]),

    disconnect: () => pool.end().catch(() => {}),
  };
  return Object.assign(stack, provisioning(stack));
}
