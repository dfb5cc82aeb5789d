import { ACCESSES } from "@coursegit/core/facts";
import { orThrow } from "@coursegit/core/refusal";
import { choice, clearable, field, showAddSet } from "../command.ts";
import type { Command, Job } from "../job.ts";

const user = field("self", "Whose. Your own where left out", { as: "login" });
const KEY = "id fingerprint createdAt";

async function addKey(job: Job): Promise<void> {
  const { readText } = await import("../files.ts");
  const { parsePastedKey } = await import("@coursegit/core/keys/pasted-key");
  const key = await readText(job.take("file"));
  // Checked here as well, so that a private key never leaves this computer.
  orThrow(parsePastedKey(key));
  await job.show(await job.call("POST /users/{login}/keys", { key }));
}

async function addToken(job: Job): Promise<void> {
  const made = await job.call("POST /users/{login}/tokens");
  const { note } = await import("../terminal.ts");
  note(`Token ${made.id} of ${job.values.login} is shown only this once.`);
  await job.show(made, [String(made.token)]);
}

export const accountCommands: Command[] = [
  {
    usage: "login [url]",
    describe: "Sign in with a password or a token, and remember it",
    fields: {
      url: field("text", "Like https://git.uni.example. With --local, the stack's folder"),
      user: field("text", "Your login or e-mail address, to sign in with a password"),
      "ca-file": field("text", "The certificate to trust, where the usual authorities did not sign the server's"),
      local: field("flag", "Use the stack that npm start runs here, as the admin unless --user is given"),
    },
    run: async (job) => (await import("../login.ts")).login(job),
  },
  {
    usage: "logout",
    describe: "Forget the stored token, and revoke it if login made it",
    run: async (job) => (await import("../login.ts")).logout(job),
  },
  {
    usage: "whoami",
    describe: "Show the server, and who you are there",
    shows: "url login name email admin token=token.id expires=token.expiresAt",
    run: async (job) => job.show({ url: (await job.server()).url, ...(await job.call("GET /user")) }),
  },
  {
    usage: "users list",
    describe: "List the accounts",
    fields: { email: field("text", "Only the one with this address") },
    route: "LIST /users",
    shows: "login name email disabled",
  },
  ...showAddSet("users", "<login>", "an account", {
    route: "/users/{login}",
    fields: {
      name: clearable("text", "The full name"),
      email: clearable("text", "The e-mail address"),
      password: field("secret", "Ask for a password, or read it from stdin. --no-password removes it"),
      disabled: field("flag", "Shut the account out. --no-disabled lets it in again"),
    },
    shows: "login name email disabled hasPassword createdAt",
  }),
  {
    usage: "users delete <login>",
    describe: "Delete an account, but not its work",
    route: "DELETE /users/{login}",
    asks: "Delete {login} with their keys, tokens and roles? This cannot be undone. Their work stays.",
  },
  {
    usage: "keys list",
    describe: "List SSH keys",
    fields: { user },
    route: "LIST /users/{login}/keys",
    shows: KEY,
  },
  {
    usage: "keys add [file]",
    describe: "Add an SSH public key",
    fields: { file: field("text", "The .pub file. Stdin where left out"), user },
    shows: KEY,
    run: addKey,
  },
  {
    usage: "keys remove <key>",
    describe: "Remove an SSH key",
    fields: { key: field("text", "Its ID or fingerprint"), user },
    route: "DELETE /users/{login}/keys/{key}",
    asks: "Remove key {key} of {login}?",
  },
  {
    usage: "tokens list",
    describe: "List tokens, without their secrets",
    fields: { user },
    route: "LIST /users/{login}/tokens",
    shows: "id name access course task repo reposOnly expiresAt",
  },
  {
    usage: "tokens add",
    describe: "Make a token, and print it",
    fields: {
      user,
      name: field("text", "What it is for"),
      access: choice(ACCESSES, "The most that it may do"),
      only: field("place", "Limit it to COURSE or COURSE/TASK"),
      repo: field("repo", "Limit it to one repository"),
      "repos-only": field("flag", "Let it reach repositories, but manage nothing"),
      expires: field("time", "When it stops working", { as: "expiresAt" }),
    },
    run: addToken,
  },
  {
    usage: "tokens revoke <id>",
    describe: "Revoke a token",
    fields: { id: field("number", "From tokens list"), user },
    route: "DELETE /users/{login}/tokens/{id}",
    asks: "Revoke token {id} of {login}? Whatever uses it stops working.",
  },
];
