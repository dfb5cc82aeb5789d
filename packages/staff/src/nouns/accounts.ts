import type { Schemas } from "@coursegit/client/routes";
import { ACCESSES } from "@coursegit/core/facts";
import { orThrow } from "@coursegit/core/refusal";
import { type Command, command, listCommand, type RouteValues, showAddSet } from "../command.ts";
import { choice, clearable, field, local } from "../field.ts";
import type { Invocation } from "../invocation.ts";
import type { Column } from "../tables.ts";

const login = field("login-or-self", "Whose. Your own where left out", "user");
const KEY: Column<Schemas["Key"]>[] = ["id", "fingerprint", "createdAt"];

async function addKey(cli: Invocation<{ login: string; file?: string }>): Promise<void> {
  const { readText } = await import("../files.ts");
  const { parsePastedKey } = await import("@coursegit/core/keys/pasted-key");
  const key = await readText(cli.values.file);
  // The server checks the key too. It is checked here, so that a private key never leaves this computer.
  orThrow(parsePastedKey(key));
  const server = await cli.server();
  await cli.showRecord(await server.call("POST /users/{login}/keys", { params: cli.values, body: { key } }), KEY);
}

async function addToken(cli: Invocation<RouteValues<"POST /users/{login}/tokens">>): Promise<void> {
  const { login, ...body } = cli.values;
  const made = await (await cli.server()).call("POST /users/{login}/tokens", { params: { login }, body });
  const { note } = await import("../terminal.ts");
  note(`Token ${made.id} of ${login} is shown only this once.`);
  cli.showLines(made, [made.token]);
}

export const accountCommands: Command[] = [
  command({
    usage: "login [url]",
    describe: "Sign in with a password or a token, and remember it",
    fields: {
      url: local(field("text", "Like https://git.uni.example. With --local, the stack's folder")),
      user: local(field("text", "Your login or e-mail address, to sign in with a password")),
      caFile: local(field("text", "The certificate to trust, where the usual authorities did not sign the server's")),
      local: local(field("flag", "Use the stack that npm start runs here, as the admin unless --user is given")),
    },
    run: async (cli) => (await import("../login.ts")).login(cli),
  }),
  command({
    usage: "logout",
    describe: "Forget the stored token, and revoke it if login made it",
    run: async (cli) => (await import("../login.ts")).logout(cli),
  }),
  command({
    usage: "whoami",
    describe: "Show the server, and who you are there",
    async run(cli) {
      const { url, call } = await cli.server();
      const self = { url, ...(await call("GET /user")) };
      await cli.showRecord(self, [
        "url",
        "login",
        "name",
        "email",
        "admin",
        "prefixes",
        "token=token.id",
        "expires=token.expiresAt",
      ]);
    },
  }),
  listCommand({
    usage: "users list",
    describe: "List the accounts",
    fields: { email: field("text", "Only the one with this address") },
    route: "GET /users",
    shows: ["login", "name", "email", "disabled"],
  }),
  ...showAddSet("users", "<login>", "an account", {
    route: "PUT /users/{login}",
    fields: {
      name: clearable("text", "The full name"),
      email: clearable("text", "The e-mail address"),
      password: field("secret", "Ask for a password, or read it from stdin. --no-password removes it"),
      disabled: field("flag", "Shut the account out. --no-disabled lets it in again"),
    },
    shows: ["login", "name", "email", "disabled", "hasPassword", "createdAt"],
  }),
  command({
    usage: "users delete <login>",
    describe: "Delete an account, but not its work",
    route: "DELETE /users/{login}",
    asks: "Delete {login} with their keys, tokens and roles? This cannot be undone. Their work stays.",
  }),
  listCommand({
    usage: "keys list",
    describe: "List SSH keys",
    fields: { login },
    route: "GET /users/{login}/keys",
    shows: KEY,
  }),
  command({
    usage: "keys add [file]",
    describe: "Add an SSH public key",
    fields: { file: local(field("text", "The .pub file. Stdin where left out")), login },
    route: "POST /users/{login}/keys",
    run: addKey,
  }),
  command({
    usage: "keys remove <key>",
    describe: "Remove an SSH key",
    fields: { key: field("text", "Its ID or fingerprint"), login },
    route: "DELETE /users/{login}/keys/{key}",
    asks: "Remove key {key} of {login}?",
  }),
  listCommand({
    usage: "tokens list",
    describe: "List tokens, without their secrets",
    fields: { login },
    route: "GET /users/{login}/tokens",
    shows: ["id", "name", "access", "course", "task", "repo", "reposOnly", "expiresAt"],
  }),
  command({
    usage: "tokens add",
    describe: "Make a token, and print it",
    fields: {
      login,
      name: field("text", "What it is for"),
      access: choice(ACCESSES, "The most that it may do"),
      only: local(field("course-or-task", "Limit it to COURSE or COURSE/TASK")),
      repo: field("repo", "Limit it to one repository"),
      reposOnly: field("flag", "Let it reach repositories, but manage nothing"),
      expiresAt: field("time", "When it stops working", "expires"),
    },
    route: "POST /users/{login}/tokens",
    run: addToken,
  }),
  command({
    usage: "tokens revoke <id>",
    describe: "Revoke a token",
    fields: { id: field("number", "From tokens list"), login },
    route: "DELETE /users/{login}/tokens/{id}",
    asks: "Revoke token {id} of {login}? Whatever uses it stops working.",
  }),
];
