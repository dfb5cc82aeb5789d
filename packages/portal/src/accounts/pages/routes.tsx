/** The account page, and its forms for keys, tokens and the password. */
import { MAX_PAGE } from "@coursegit/core/paging";
import { type Refusal, throwRefusal } from "@coursegit/core/refusal";
import { Hono } from "hono";
import { writeCookie } from "../../frame/pages/cookie.ts";
import { type FormFields, orShowAgain, readForm } from "../../frame/pages/forms.tsx";
import { noticeOf, page } from "../../frame/pages/layout.tsx";
import { visible } from "../../frame/pages/visible.ts";
import { type Pages, redirect, requireSession, type Visit } from "../../frame/pages/visit.ts";
import type { WebSession } from "../../frame/sessions.ts";
import { changePassword } from "../change-password.ts";
import { addKey, deleteKey, listKeys } from "../keys.ts";
import { listTokens, makeToken, revokeToken } from "../tokens.ts";
import { getUser } from "../users.ts";
import { Keys } from "./keys.tsx";
import { PasswordForm } from "./password.tsx";
import { SealNote } from "./seal.tsx";
import { newTokenPage, Tokens, tokenRequest } from "./tokens.tsx";

const NOTICES = {
  "key-added": "The key was added. It works from now on.",
  "key-removed": "The key was removed.",
  "token-revoked": "The token was revoked.",
};

type Change = (visit: Visit, field: FormFields, session: WebSession) => Promise<Response>;

const done = (visit: Visit, what: keyof typeof NOTICES): Response => redirect(visit, "/-/account", { done: what });

const CHANGES: Record<string, Change> = {
  async "add-key"(visit, field, { principal }) {
    await addKey(visit.services, visit.caller, principal.login, field("key"));
    return done(visit, "key-added");
  },
  async "remove-key"(visit, field, { principal }) {
    await deleteKey(visit.services, visit.caller, principal.login, field("id"));
    return done(visit, "key-removed");
  },
  async "make-token"(visit, field, { principal }) {
    const request = tokenRequest(visit, field);
    return newTokenPage(visit, await makeToken(visit.services, visit.caller, principal.login, request));
  },
  async "revoke-token"(visit, field, { principal }) {
    await revokeToken(visit.services, visit.caller, principal.login, field("id"));
    return done(visit, "token-revoked");
  },
  async password(visit, field, session) {
    const password = field("password");
    if (password !== field("again"))
      throwRefusal("invalid", "The two new passwords differ.", "Type the same one twice.");
    writeCookie(visit, await changePassword(visit.services, visit.caller, session, { old: field("old"), password }));
    return redirect(visit, "/", { done: "password" });
  },
};

export function accountPages(): Pages {
  const app: Pages = new Hono();
  app.get("/account", (c) => accountPage(c.var.visit));
  for (const [name, change] of Object.entries(CHANGES)) {
    app.post(`/account/${name}`, async ({ var: { visit } }) => {
      const session = requireSession(visit);
      const field = await readForm(visit);
      return orShowAgain(
        () => change(visit, field, session),
        (refusal) => accountPage(visit, refusal),
      );
    });
  }
  return app;
}

/** After a refusal the forms come back empty, because what was typed may be a private key or a password. */
async function accountPage(visit: Visit, refusal?: Refusal): Promise<Response> {
  const { services, caller } = visit;
  const { login } = requireSession(visit).principal;
  const user = await getUser(services, caller, login);
  const keys = await listKeys(services, caller, login, { limit: MAX_PAGE });
  const tokens = await listTokens(services, caller, login, { limit: MAX_PAGE });
  return page(
    visit,
    { title: "Account", refusal, notice: noticeOf(visit, NOTICES) },
    <>
      <h1>Account</h1>
      <p class="quiet">{visible([user.name, login, user.email].filter(Boolean).join(" · "))}</p>
      <SealNote />
      <Keys keys={keys.items} />
      <Tokens tokens={tokens.items} />
      {!services.settings.passwordUrl && (
        <section class="card" id="password">
          <h2>Password</h2>
          <p class="quiet">
            It works here and for git over HTTPS. A new one signs you out in every other browser that used the old one.
          </p>
          <PasswordForm first={!user.hasPassword} />
        </section>
      )}
    </>,
  );
}
