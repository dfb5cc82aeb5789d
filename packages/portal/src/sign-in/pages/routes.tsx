/** The pages for signing in, by password or by one-time link, and for signing out. */
import type { Refusal } from "@coursegit/core/refusal";
import { Hono } from "hono";
import { writeCookie } from "../../frame/pages/cookie.ts";
import { Field, Form, orShowAgain, readForm } from "../../frame/pages/forms.tsx";
import { noticeOf, page } from "../../frame/pages/layout.tsx";
import { type Pages, redirect, type Visit } from "../../frame/pages/visit.ts";
import { SESSION_LIMITS, signOut } from "../../frame/sessions.ts";
import { signIn } from "../by-password.ts";
import { peekLink, redeemLink } from "../links.ts";
import { ownPath } from "./own-path.ts";

const NOTICES = {
  out: "You are signed out.",
  ended: "Your session had ended, so nothing was changed. Sign in and try again.",
};

export function signInPages(): Pages {
  const app: Pages = new Hono();

  app.get("/sign-in", ({ var: { visit }, req }) => {
    const next = ownPath(req.query("next"));
    return visit.session ? redirect(visit, next) : signInPage(visit, { next });
  });
  app.post("/sign-in", async ({ var: { visit } }) => {
    const field = await readForm(visit);
    const [name, next] = [field("name").trim(), ownPath(field("next"))];
    return orShowAgain(
      async () => enter(visit, await signIn(visit.services, visit.caller, name, field("password")), next),
      (refusal) => signInPage(visit, { name, next, refusal }),
    );
  });

  app.get("/link", ({ var: { visit }, req }) => {
    const code = req.query("code") ?? "";
    return orShowAgain(
      async () => linkPage(visit, code, await peekLink(visit.services, code)),
      (refusal) => signInPage(visit, { next: "/", refusal }),
    );
  });
  app.post("/link", async ({ var: { visit } }) => {
    const field = await readForm(visit);
    return orShowAgain(
      async () => enter(visit, await redeemLink(visit.services, visit.caller, field("code")), "/"),
      (refusal) => signInPage(visit, { next: "/", refusal }),
    );
  });

  app.post("/sign-out", async ({ var: { visit } }) => {
    if (visit.session && visit.cookie) {
      await readForm(visit);
      await signOut(visit.services, visit.cookie);
      writeCookie(visit, null);
    }
    return redirect(visit, "/-/sign-in", { done: "out" });
  });
  return app;
}

/** Whoever was signed in in this browser before is signed out. */
async function enter(visit: Visit, secret: string, next: string): Promise<Response> {
  if (visit.session && visit.cookie) await signOut(visit.services, visit.cookie);
  writeCookie(visit, secret);
  return redirect(visit, next);
}

function signInPage(visit: Visit, { name, next, refusal }: { name?: string; next: string; refusal?: Refusal }) {
  return page(
    visit,
    { title: "Sign in", refusal, notice: noticeOf(visit, NOTICES), narrow: true },
    <>
      <h1>Sign in</h1>
      <Form to="/-/sign-in" hidden={{ next }} class="card stack">
        <Field
          label="Login or e-mail address"
          name="name"
          value={name}
          autocomplete="username"
          autocapitalize="none"
          required
          autofocus
        />
        <Field label="Password or token" name="password" type="password" autocomplete="current-password" required />
        <button type="submit">Sign in</button>
      </Form>
      <p class="quiet">
        With an SSH key, <code>ssh {visit.services.settings.sshUrl} web</code> prints a link that signs you in. If you
        have neither a key nor a password, or have lost them, ask your instructor for a link.
      </p>
      <p class="quiet">
        On a shared computer, sign out when you leave. Otherwise you stay signed in until you have been away for{" "}
        {SESSION_LIMITS.idleMinutes} minutes.
      </p>
    </>,
  );
}

function linkPage(visit: Visit, code: string, login: string): Response {
  return page(
    visit,
    { title: "Sign in", narrow: true },
    <>
      <h1>Welcome</h1>
      <Form to="/-/link" hidden={{ code }} class="card stack">
        <p>
          This link signs you in as <strong>{login}</strong>, and works only once. If that is not you, close this page.
        </p>
        <button type="submit">Sign in as {login}</button>
      </Form>
    </>,
  );
}
