/** What every page has around its content: the head, the bar at the top, and a refusal or a notice. */
import { type Refusal, STATUS } from "@coursegit/core/refusal";
import type { Child } from "hono/jsx";
import { Form } from "./forms.tsx";
import { visible } from "./visible.ts";
import { CurrentVisit, href, type Visit } from "./visit.ts";

interface PageOptions {
  title: string;
  /** Shown above the content. It also decides the HTTP status. */
  refusal?: Refusal;
  /** Says that a form has done its work. */
  notice?: string;
  narrow?: boolean;
}

/** This page's path, to come back to after signing in. Null for a form's POST, the start page and the sign-in pages. */
export function returnPath({ c, prefix }: Visit): string | null {
  const { pathname, search } = new URL(c.req.url);
  const path = pathname.slice(prefix.length) + search;
  return c.req.method === "POST" || /^\/($|-\/(sign-in|link))/.test(path) ? null : path;
}

export function page(visit: Visit, { title, refusal, notice, narrow }: PageOptions, content: Child): Response {
  const html = (
    <CurrentVisit.Provider value={visit}>
      <html lang="en">
        <head>
          <meta charset="utf-8" />
          <meta name="viewport" content="width=device-width, initial-scale=1" />
          <title>{`${visible(title)} · coursegit`}</title>
          <link rel="stylesheet" href={href(visit, visit.assets.stylesheet.path)} />
          <link rel="icon" href={href(visit, visit.assets.icon.path)} />
        </head>
        <body>
          <a class="skip" href="#content">
            Skip to the content
          </a>
          <Masthead visit={visit} />
          <main id="content" class={narrow ? "narrow" : undefined}>
            {refusal && (
              <p class="notice bad" role="alert">
                <strong>{visible(refusal.why)}</strong> {visible(refusal.next)}
              </p>
            )}
            {notice && (
              <p class="notice good" role="status">
                {notice}
              </p>
            )}
            {content}
          </main>
        </body>
      </html>
    </CurrentVisit.Provider>
  ).toString();
  // A 401 must name a scheme of HTTP authentication. The pages sign in by a form, so they answer 403.
  const status = refusal ? STATUS[refusal.code === "unauthenticated" ? "forbidden" : refusal.code] : 200;
  return visit.c.html(`<!doctype html>${html}`, status);
}

function Masthead({ visit }: { visit: Visit }) {
  return (
    <header class="masthead">
      <a class="brand" href={href(visit, "/")}>
        coursegit
      </a>
      <nav aria-label="Account">
        {visit.session ? (
          <>
            <span class="quiet">{visit.session.principal.login}</span>
            <a href={href(visit, "/-/account")}>Account</a>
            <Form to="/-/sign-out">
              <button type="submit" class="plain">
                Sign out
              </button>
            </Form>
          </>
        ) : (
          <a href={href(visit, "/-/sign-in", { next: returnPath(visit) })}>Sign in</a>
        )}
      </nav>
    </header>
  );
}

/**
 * The notice that `?done=KEY` asks for. Only fixed texts are shown, so that a crafted link cannot put words on a page.
 */
export function noticeOf({ c }: Visit, notices: Record<string, string>): string | undefined {
  return new Map(Object.entries(notices)).get(c.req.query("done") ?? "");
}
