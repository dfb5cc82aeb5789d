/** The API's routes for a user's SSH keys and tokens. */
import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../frame/api/route.ts";
import { moment, pageOf, paging, textOrNull } from "../frame/api/shapes.ts";
import { addKey, deleteKey, getKey, listKeys } from "./keys.ts";
import { NewToken, Token, tokenRequest } from "./tokens.shapes.ts";
import { getToken, listTokens, makeToken, revokeToken } from "./tokens.ts";

const Key = z.object({ id: z.int(), fingerprint: textOrNull, publicKey: z.string(), createdAt: moment }).openapi("Key");

export function keyRoutes(route: Route, services: Services): void {
  route(
    "GET /users/{login}/keys",
    { summary: "List a user's SSH keys", query: paging, reply: pageOf(Key) },
    ({ caller, params, query }) => listKeys(services, caller, params.login, query),
  );
  route(
    "POST /users/{login}/keys",
    { summary: "Add an SSH public key", body: { key: z.string() }, reply: Key, creates: true },
    ({ caller, params, body }) => addKey(services, caller, params.login, body.key),
  );
  route(
    "GET /users/{login}/keys/{key}",
    { summary: "Show a key, by its ID or its percent-encoded fingerprint", reply: Key },
    ({ caller, params }) => getKey(services, caller, params.login, params.key),
  );
  route(
    "DELETE /users/{login}/keys/{key}",
    { summary: "Remove a key, by its ID or its percent-encoded fingerprint" },
    ({ caller, params }) => deleteKey(services, caller, params.login, params.key),
  );
}

export function tokenRoutes(route: Route, services: Services): void {
  route(
    "GET /users/{login}/tokens",
    { summary: "List a user's tokens, without their secrets", query: paging, reply: pageOf(Token) },
    ({ caller, params, query }) => listTokens(services, caller, params.login, query),
  );
  route(
    "POST /users/{login}/tokens",
    { summary: "Make a token", body: tokenRequest, reply: NewToken, creates: true },
    ({ caller, params, body }) => makeToken(services, caller, params.login, body),
  );
  route(
    "GET /users/{login}/tokens/{id}",
    { summary: "Show a token, without its secret", reply: Token },
    ({ caller, params }) => getToken(services, caller, params.login, params.id),
  );
  route("DELETE /users/{login}/tokens/{id}", { summary: "Revoke a token" }, ({ caller, params }) =>
    revokeToken(services, caller, params.login, params.id),
  );
}
