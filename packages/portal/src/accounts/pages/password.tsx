import { PASSWORD_LENGTH } from "@coursegit/core/fields";
import { Field, Form } from "../../frame/pages/forms.tsx";
import { requireSession, useVisit } from "../../frame/pages/visit.ts";
import { needsOldPassword } from "../change-password.ts";

export function PasswordForm({ first }: { first: boolean }) {
  const { min } = PASSWORD_LENGTH;
  const fresh = { type: "password", autocomplete: "new-password", minlength: min, required: true } as const;
  return (
    <Form to="/-/account/password" class="stack">
      {needsOldPassword(requireSession(useVisit())) && (
        <Field label="Current password" name="old" type="password" autocomplete="current-password" required />
      )}
      <Field label={`New password, of ${min} characters or more`} name="password" {...fresh} />
      <Field label="The same again" name="again" {...fresh} />
      <button type="submit">{first ? "Set password" : "Change password"}</button>
    </Form>
  );
}
