// Trials of what the API takes. Each is given its row's numbers, and the scene.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { judgeClient } from "../judge/client.js";
import { refused, succeeded } from "../support/processes.js";
import { minutesFromNow } from "../support/provision.js";
import { answers, letters, many } from "./answers.js";

function rsaKey(bits) {
  const field = (bytes) =>
    Buffer.concat([Buffer.from(Uint32Array.of(bytes.length).buffer).reverse(), Buffer.from(bytes)]);
  const modulus = [2 ** (bits % 8) - 1, ...Buffer.alloc(Math.floor(bits / 8), 255)];
  return `ssh-rsa ${Buffer.concat([field("ssh-rsa"), field([1, 0, 1]), field(modulus)]).toString("base64")}`;
}

export const FIELDS = {
  async "a name (login, course, task, group)"([most], { api, C }) {
    for (const list of ["/users", "/courses", `${C}/tasks`, `${C}/groups`]) {
      await answers(api("PUT", `${list}/${letters(most + 1)}`, {}), 400, /not a valid/);
    }
    await answers(api("PUT", `/users/${letters(most)}`, {}), 201);
  },
  async "a pasted SSH key"([length, least, most], { api, bob }) {
    const add = (key) => api("POST", `/users/${bob.login}/keys`, { key });
    await answers(add(letters(length + 1)), 413, /too long to be a public key/);
    await answers(add(rsaKey(least - 1)), 400, /2048 is the least/);
    await answers(add(rsaKey(most + 1)), 400, /16384 is the most/);
    await answers(add(rsaKey(most)), 201);
  },
  async "the reason for accepting a commit"([most], { api, task, bob }) {
    const body = { commit: "main", reason: letters(most + 1) };
    await answers(api("PUT", `${task.api}/submissions/${bob.login}`, body), 400, /longer than 1000/);
  },
  async "the reason for correcting a team"([most], { api, C }) {
    await answers(api("PUT", `${C}/tasks/in-teams`, { mode: "group" }), 201);
    const body = { members: [], reason: letters(most + 1) };
    await answers(api("PUT", `${C}/tasks/in-teams/teams/red`, body), 400, /reason.*1,?000/);
  },
  async "a JSON body of the API"([most], { api, C }) {
    await answers(api("PUT", C, { title: letters(most) }), 413, /1 MB/);
  },
  async "a body for the judge's interface"([most], { stack }) {
    await answers(judgeClient(stack).call("POST", "/courses", { name: letters(most) }), 413, /1 MB/);
  },
  async "a filter of the record, a roster option"([filter, option, encoding], { api, C }) {
    await answers(api("GET", `/audit?actor=${letters(filter + 1)}`), 400, /actor.*300/);
    const roster = (query) => api("POST", `${C}/roster?${query}`, Buffer.from("login\nann\n"));
    await answers(roster(`loginColumn=${letters(option + 1)}`), 400, /loginColumn.*255/);
    await answers(roster(`encoding=${letters(encoding + 1)}`), 400, /encoding.*40/);
  },
  async "a page of a list"([most], { api }) {
    await answers(api("GET", `/users?limit=${most}`), 200);
    await answers(api("GET", `/users?limit=${most + 1}`), 400, /limit.*1000/);
  },
  async "a title, a person's or token's name"([most], { api, C, bob }) {
    const text = letters(most + 1);
    await answers(api("PUT", C, { title: text }), 400, /longer than 255/);
    await answers(api("PUT", `/users/${bob.login}`, { name: text }), 400, /longer than 255/);
    await answers(api("POST", `/users/${bob.login}/tokens`, { name: text }), 400, /longer than 255/);
  },
  async "an e-mail address"([most], { api }) {
    await answers(api("PUT", "/users/new", { email: `a@${letters(most - 1)}` }), 400, /longer than 254/);
  },
  async "a password"([least, most], { api }) {
    const set = (length) => api("PUT", "/users/typist", { password: letters(length) });
    await answers(set(least - 1), 400, /too short/);
    await answers(set(most + 1), 400, /too long/);
    await answers(set(most), 201);
  },
  async "keys and tokens of one user"([keys, tokens], { stack, api }) {
    const { id, login, via } = await stack.user("hoarder");
    const keyOf = (index) => `ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAI${`A${index}x`.padEnd(43, "A")}`;
    await stack.sql("INSERT INTO ssh_keys (user_id, public_key) VALUES ?", [many(keys - 1, (n) => [id, keyOf(n)])]);
    await answers(api("POST", `/users/${login}/keys`, { key: keyOf(keys) }), 409, /100 keys/);

    const rows = many(tokens - 1, (n) => [id, String(n).padStart(64, "0"), minutesFromNow(60)]);
    await stack.sql("INSERT INTO tokens (user_id, hash, expires_at) VALUES ?", [rows]);
    await answers(api("POST", `/users/${login}/tokens`, {}), 409, /200 tokens/);
    assert.equal(refused(await via("ssh").ssh(["token"]), /200 tokens.*\nRevoke one/).stdout, "");
    await stack.sql("UPDATE tokens SET expires_at = ? WHERE user_id = ? AND expires_at", [minutesFromNow(-1), id]);
    assert.match(succeeded(await via("ssh").ssh(["token"])).stdout, /^cgt_/);
    assert.equal((await stack.sql("SELECT id FROM tokens WHERE user_id = ?", [id])).length, 2);
  },
  async "a group's members, an assistant's tasks"([most], { api, C, bob }) {
    const names = many(most + 1, (index) => `n${index}`);
    await answers(api("PUT", `${C}/groups/all`, { members: names }), 400, /members.*1000/);
    await answers(api("PUT", `${C}/members/${bob.login}`, { role: "assistant", tasks: names }), 400, /tasks.*1000/);
  },
  async "ref rules of a task or repository"([most], { api, task }) {
    const refs = many(most + 1, () => ({ effect: "deny", changes: ["delete"], pattern: "main" }));
    await answers(api("PUT", `${task.api}/rules`, { refs }), 400, /refs.*200/);
  },
  async "a list of path patterns"([count, length, bytes], { api, task }) {
    const set = (staffOnlyPaths) => api("PUT", task.api, { staffOnlyPaths });
    await answers(set(many(count + 1, String)), 400, /1000/);
    await answers(set([letters(length + 1)]), 400, /longer than 255/);
    await answers(set(many(bytes / 100, () => letters(100))), 400, /16000 bytes in all/);
  },
  async "an extension in days"([most], { api, task, bob }) {
    await answers(api("PUT", `${task.api}/extensions/${bob.login}`, { days: most + 1 }), 400, /days.*3650/);
  },
  async "a webhook's URL, and its secret"([url, secret], { api, stack }) {
    await answers(api("PUT", "/webhooks/long", { url: `${stack.http}/`.padEnd(url + 1, "a") }), 400, /2000/);
    await answers(api("PUT", "/webhooks/long", { url: stack.http, secret: letters(secret + 1) }), 400, /255/);
  },
  async "the owners of a judge's repository"([most], { stack }) {
    const body = { repo_name: "all", owners: many(most + 1, (index) => `n${index}@uni.example`), ddl: "2999-01-01" };
    const route = `/courses/${randomUUID()}/assignments/${randomUUID()}/repos`;
    await answers(judgeClient(stack).call("POST", route, body), 422, /owners.*1000/);
  },
};
