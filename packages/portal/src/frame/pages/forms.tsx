/**
 * Forms, and their protection against cross-site request forgery (CSRF). Each form carries a token in the hidden field
 * `proof`, which only a page that was served with the visitor's cookie can know.
 */
import { timingSafeEqual } from "node:crypto";
import { type Refusal, Refused, throwRefusal } from "@coursegit/core/refusal";
import { hashToken, randomId } from "@coursegit/core/secrets";
import type { Child, JSX } from "hono/jsx";
import { writeCookie } from "./cookie.ts";
import { href, useVisit, type Visit } from "./visit.ts";

const MAX_FORM_BYTES = 100_000;

const csrfTokenOf = (cookie: string): string => hashToken(`form ${cookie}`);

/**
 * Compares with `httpUrl` as well as with the Host header, because HTTP/3 has no such header and a proxy may replace
 * it.
 */
function isOurOrigin({ c, services }: Visit, origin: string): boolean {
  const url = URL.parse(origin);
  if (url === null) return false;
  return url.origin === new URL(services.settings.httpUrl).origin || url.host === c.req.header("x-original-host");
}

function isFromOurPage(visit: Visit, proof: string): boolean {
  const { c, cookie } = visit;
  const [origin, site] = [c.req.header("origin"), c.req.header("sec-fetch-site")];
  // The browser's own headers come first. They also stop a neighbouring host that has planted a cookie, and so knows
  // the token.
  if (site !== undefined && site !== "same-origin" && site !== "none") return false;
  if (site === undefined && origin !== undefined && !isOurOrigin(visit, origin)) return false;
  return cookie !== null && timingSafeEqual(Buffer.from(hashToken(proof)), Buffer.from(hashToken(csrfTokenOf(cookie))));
}

/** Gives a field's text by its name. A missing field is the empty string. */
export type FormFields = (name: string) => string;

export async function readForm(visit: Visit): Promise<FormFields> {
  const body = await visit.c.req.text();
  if (body.length > MAX_FORM_BYTES)
    throwRefusal("too-large", "This form holds too much text.", "Go back, and send less.");
  const fields = new URLSearchParams(body);
  if (!isFromOurPage(visit, fields.get("proof") ?? "")) {
    const next = "Go back, reload the page and send it again. This site needs its cookie.";
    throwRefusal("forbidden", "This form is out of date, or was sent from another site. Nothing was changed.", next);
  }
  return (name) => fields.get(name) ?? "";
}

/** Runs a form's work. If that is refused, the form is shown again with the reason. */
export async function orShowAgain(
  work: () => Promise<Response>,
  show: (refusal: Refusal) => Response | Promise<Response>,
): Promise<Response> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Refused) return show(error.refusal);
    throw error;
  }
}

export function Form(props: { to: string; hidden?: Record<string, string | number>; class?: string; children: Child }) {
  const visit = useVisit();
  if (visit.cookie === null) writeCookie(visit, randomId());
  const hidden = { ...props.hidden, proof: csrfTokenOf(visit.cookie ?? "") };
  return (
    <form method="post" action={href(visit, props.to)} class={props.class}>
      {Object.entries(hidden).map(([name, value]) => (
        <input type="hidden" name={name} value={value} />
      ))}
      {props.children}
    </form>
  );
}

export function Field({ label, ...input }: { label: string } & JSX.IntrinsicElements["input"]) {
  return (
    <label class="field">
      <span>{label}</span>
      <input {...input} />
    </label>
  );
}
