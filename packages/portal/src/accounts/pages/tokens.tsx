import { throwRefusal } from "@coursegit/core/refusal";
import { formatDuration } from "@coursegit/core/time";
import { Field, Form, type FormFields } from "../../frame/pages/forms.tsx";
import { page } from "../../frame/pages/layout.tsx";
import { Time } from "../../frame/pages/parts.tsx";
import { visible } from "../../frame/pages/visible.ts";
import { href, requireSession, useVisit, type Visit } from "../../frame/pages/visit.ts";
import type { ListedToken } from "../tokens.queries.ts";
import type { TokenRequest } from "../tokens.shapes.ts";

const YEAR = 365 * 86_400_000;

function purposes({ services }: Visit): { key: string; label: string; lifetime: number; limits: TokenRequest }[] {
  const lab = services.settings.labTokenMinutes * 60_000;
  return [
    { key: "own", label: "My own computer: full access", lifetime: Infinity, limits: {} },
    { key: "lab", label: "A lab computer: git only", lifetime: lab, limits: { reposOnly: true } },
    { key: "read", label: "A script: reading only", lifetime: YEAR, limits: { access: "read" } },
  ];
}

export function tokenRequest(visit: Visit, field: FormFields): TokenRequest {
  const purpose = purposes(visit).find(({ key }) => key === field("purpose"));
  if (!purpose) throwRefusal("invalid", "This form does not say what the token is for.", "Choose from the list.");
  const end = Math.min(Date.now() + purpose.lifetime, requireSession(visit).principal.expiresAt?.getTime() ?? Infinity);
  return { name: field("name").trim() || null, expiresAt: end === Infinity ? null : new Date(end), ...purpose.limits };
}

/**
 * For someone with no other credential. It makes a token that never expires: one that expires may not add a key or a
 * password, so its user would be locked out in the end.
 */
export function FirstTokenForm() {
  return (
    <Form to="/-/account/make-token" hidden={{ purpose: "own", name: "first token" }} class="stack">
      <p>A token is a long password that is made for you. Keep it safe, as it is shown only once.</p>
      <button type="submit">Make token</button>
    </Form>
  );
}

function TokenForm() {
  return (
    <Form to="/-/account/make-token" class="stack">
      <Field
        label="Token name, to know it by later"
        name="name"
        placeholder="laptop"
        maxlength={255}
        autocomplete="off"
      />
      <label class="field">
        <span>For</span>
        <select name="purpose">
          {purposes(useVisit()).map(({ key, label, lifetime }) => (
            <option
              value={key}
            >{`${label}, ${lifetime === Infinity ? "until revoked" : formatDuration(lifetime)}`}</option>
          ))}
        </select>
      </label>
      <button type="submit">Make token</button>
    </Form>
  );
}

export function Tokens({ tokens }: { tokens: ListedToken[] }) {
  return (
    <section class="card" id="tokens">
      <h2>Tokens</h2>
      <p class="quiet">A token stands in for your password, and you can revoke it without changing anything else.</p>
      {tokens.length > 0 && (
        <ul class="rows">
          {tokens.map((token) => {
            const name = visible(token.name ?? `Token ${token.id}`);
            return (
              <li>
                <div>
                  <strong>{name}</strong>
                  <Limits token={token} />
                </div>
                <Form to="/-/account/revoke-token" hidden={{ id: token.id }}>
                  <button type="submit" class="danger" aria-label={`Revoke ${name}`}>
                    Revoke
                  </button>
                </Form>
              </li>
            );
          })}
        </ul>
      )}
      <TokenForm />
    </section>
  );
}

function Limits({ token: { access, reposOnly, course, task, repo, seal, expiresAt } }: { token: ListedToken }) {
  const place = repo ?? (task ? `${course}/${task}` : course);
  const verb = expiresAt && expiresAt <= useVisit().now ? "Expired" : "Expires";
  return (
    <div class="quiet">
      {access === "read" ? "Reads" : "Reads and writes"}
      {reposOnly && ", git only"}
      {place && `, in ${visible(place)}`}.{" "}
      {expiresAt ? [`${verb} `, <Time at={expiresAt} zone="UTC" />] : "Never expires"}.
      {seal && " Came from an instructor's link, and works only in their course."}
    </div>
  );
}

export function newTokenPage(visit: Visit, made: ListedToken & { token: string }): Response {
  return page(
    visit,
    { title: "Your new token", narrow: true },
    <>
      <h1>Your new token</h1>
      <div class="card stack">
        <p>Copy it now. It is shown only this once.</p>
        <code class="copy secret">{made.token}</code>
        <Limits token={made} />
        <p>
          When git asks for a password, paste the token. Your user name is{" "}
          <strong>{requireSession(visit).principal.login}</strong>.
        </p>
        <a class="button" href={href(visit, "/")}>
          Go to your tasks
        </a>
      </div>
    </>,
  );
}
