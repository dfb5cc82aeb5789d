import { printable } from "@coursegit/core/text";
import { Form } from "../../frame/pages/forms.tsx";
import { Time } from "../../frame/pages/parts.tsx";
import { visible } from "../../frame/pages/visible.ts";
import { useVisit } from "../../frame/pages/visit.ts";
import type { KeyRow } from "../keys.queries.ts";

export function Keys({ keys }: { keys: KeyRow[] }) {
  return (
    <section class="card" id="keys">
      <h2>SSH keys</h2>
      <p class="quiet">With a key on your own computer, git never asks for a password. Make none on a shared one.</p>
      {keys.length > 0 && <ul class="rows">{keys.map(keyRow)}</ul>}
      <details open={keys.length === 0}>
        <summary>How to make a key</summary>
        <p>Run the first line and press Enter at each question. Paste what the second prints into the box below.</p>
        <pre class="commands">{"ssh-keygen -t ed25519\ncat ~/.ssh/id_ed25519.pub"}</pre>
        <p>
          Then <code>ssh {useVisit().services.settings.sshUrl}</code> greets you by name.
        </p>
        <p>
          Choose Ed25519 or ECDSA: in some editors and git apps, an RSA key ends in "Auth fail". An older Eclipse needs
          an ECDSA key, made like this:
        </p>
        <pre class="commands">{"ssh-keygen -t ecdsa -m PEM\ncat ~/.ssh/id_ecdsa.pub"}</pre>
      </details>
      <Form to="/-/account/add-key" class="stack">
        <label class="field wide">
          <span>Public key, from the .pub file</span>
          <textarea
            name="key"
            rows={3}
            class="mono"
            placeholder="ssh-ed25519 AAAA…"
            spellcheck={false}
            autocomplete="off"
            required
          />
        </label>
        <button type="submit">Add key</button>
      </Form>
    </section>
  );
}

function keyRow({ id, publicKey, fingerprint, seal, createdAt }: KeyRow) {
  const [type = "", , ...comment] = publicKey.trim().split(/\s+/);
  const name = visible(printable(comment.join(" ") || type, 200));
  return (
    <li>
      <div>
        <strong>{name}</strong>
        <div class="mono quiet">{fingerprint ?? "not a usable key"}</div>
        <div class="quiet">
          Added <Time at={createdAt} zone="UTC" />
          {seal && ". Came from an instructor's link, and works only in their course."}
        </div>
      </div>
      <Form to="/-/account/remove-key" hidden={{ id }}>
        <button type="submit" class="danger" aria-label={`Remove the key ${name}`}>
          Remove
        </button>
      </Form>
    </li>
  );
}
