// Calls /api/oj as the judge does, and makes its sample courses.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { unique } from "../support/provision.js";

export const FAR = "2999-01-01";

export function judgeClient(stack) {
  async function call(method, path, body, secret = stack.adminToken, name = "judge") {
    const headers = secret ? { authorization: `Basic ${btoa(`${name}:${secret}`)}` } : {};
    const text = typeof body === "object" ? JSON.stringify(body) : body;
    const response = await fetch(`${stack.http}/api/oj${path}`, { method, headers, body: text });
    const bytes = Buffer.from(await response.arrayBuffer());
    const isJson = response.headers.get("content-type")?.startsWith("application/json");
    return { status: response.status, headers: response.headers, body: isJson ? JSON.parse(bytes) : bytes };
  }

  /** Asserts the status, and that an error has a cause and nothing else. */
  async function expect(status, ...request) {
    const answer = await call(...request);
    assert.equal(answer.status, status, `${request[0]} ${request[1]}: ${JSON.stringify(answer.body).slice(0, 300)}`);
    if (status >= 400)
      assert.deepEqual(
        Object.entries(answer.body).map(([key, value]) => [key, typeof value]),
        [["cause", "string"]],
      );
    return answer;
  }

  async function user(name) {
    const [login, password] = [unique(name), "correct horse"];
    const email = `${login}@uni.example`;
    const { keyFile, publicKey } = await stack.keyPair();
    await expect(201, "POST", "/users", { email, password });
    await expect(200, "POST", `/users/${encodeURIComponent(email)}/key`, { key: publicKey });
    return {
      login,
      email,
      publicKey,
      via: (transport) => stack.client(transport, { name: email, secret: password, keyFile }),
    };
  }

  /** A course with one assignment. */
  async function assignment(uuid = randomUUID()) {
    const course = { name: unique("CS"), uuid: randomUUID() };
    const C = `/courses/${course.uuid}`;
    const A = `${C}/assignments/${uuid}`;
    await expect(201, "POST", "/courses", course);
    await expect(201, "POST", `${C}/assignments`, { name: "HW1", uuid });
    async function repo(name, owners, fields = {}) {
      const body = { repo_name: name, owners: owners.map(({ email }) => email), ddl: FAR, ...fields };
      const url = (await expect(200, "POST", `${A}/repos`, body)).body.ssh_url_to_repo;
      return { R: `${A}/repos/${name}`, path: `${course.name}/HW1/${name}`, url };
    }
    return { C, A, course, uuid, path: `${course.name}/HW1`, repo };
  }

  return { call, expect, user, assignment };
}
