// The yardstick for subrequests: a Hono handler that makes one primary-key query.
import { readFileSync } from "node:fs";
import { createAdaptorServer } from "@hono/node-server";
import { Hono } from "hono";
import { createPool } from "mysql2/promise";

const [settingsFile, socket] = process.argv.slice(2);
const { database } = JSON.parse(readFileSync(settingsFile, "utf8"));
const pool = createPool({
  socketPath: database.socket,
  user: "coursegit",
  password: database.password,
  database: "coursegit",
});
const app = new Hono().get("/auth", async ({ req }) => {
  const [[user]] = await pool.query("SELECT login FROM users WHERE id = ?", [Number(req.header("x-user-id"))]);
  return new Response(null, { status: 204, headers: { "x-user": user.login } });
});
createAdaptorServer(app).listen(socket);
