/** Clone URLs, and the commands that lead to a first push. */

import type { Moved } from "@coursegit/core/aliases";
import { cloneUrls } from "@coursegit/core/settings";
import { href, useVisit } from "./visit.ts";

/** The HTTP URL holds the login, so that git on a lab computer does not try the previous student's saved password. */
function useCloneUrls(path: string): { http: string; ssh: string } {
  const { services, session } = useVisit();
  const { http, ssh } = cloneUrls(services.settings, path);
  return { http: session ? http.replace("//", `//${encodeURIComponent(session.principal.login)}@`) : http, ssh };
}

export function CloneUrls({ path }: { path: string }) {
  const { http, ssh } = useCloneUrls(path);
  return (
    <dl class="urls">
      <dt>{http.startsWith("https:") ? "HTTPS" : "HTTP"}</dt>
      <dd>
        <code class="copy">{http}</code>
      </dd>
      <dt>SSH</dt>
      <dd>
        <code class="copy">{ssh}</code>
      </dd>
    </dl>
  );
}

/** For a visitor who came by an alias. */
export function MovedNotice({ moved: { from, to } }: { moved: Moved }) {
  const { http, ssh } = useCloneUrls(to);
  return (
    <div class="notice warn" role="status">
      {from} has moved to {to}. To give a clone the new address, run this in its folder:
      <pre class="commands">git remote set-url origin {http}</pre>
      Or, if the clone uses SSH:
      <pre class="commands">git remote set-url origin {ssh}</pre>
    </div>
  );
}

export interface Author {
  login: string | null;
  name: string | null;
  email: string | null;
}

/**
 * Quotes a name for any shell. It drops each character that sh, PowerShell or cmd would interpret between double
 * quotes.
 */
const quote = (text: string): string => `"${text.replace(/[^\p{L}\p{M}\p{N} .,'@_+-]/gu, "").replace(/^[ -]+/, "")}"`;

export function FirstPush({ path, author }: { path: string; author: Author }) {
  const visit = useVisit();
  const { http } = useCloneUrls(path);
  const login = author.login ?? "you";
  const start = [
    `git clone ${http}`,
    `cd ${path.split("/").at(-1)}`,
    // Without these two, git refuses the first commit on a new computer.
    `git config user.name ${quote(author.name ?? login)}`,
    `git config user.email ${quote(author.email ?? `${login}@${new URL(http).hostname}`)}`,
  ];
  return (
    <ol class="steps">
      <li>
        Run this in a terminal. When git asks for a password, give yours or a{" "}
        <a href={`${href(visit, "/-/account")}#tokens`}>token</a>. Nothing shows while you type it.
        <pre class="commands">{start.join("\n")}</pre>
      </li>
      <li>
        Add or change files in that folder, then send them to the server. Repeat this as often as you like.
        <pre class="commands">{'git add -A\ngit commit -m "My work so far"\ngit push origin HEAD'}</pre>
      </li>
    </ol>
  );
}
