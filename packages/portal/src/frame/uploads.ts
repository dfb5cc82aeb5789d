/** What every upload needs, because its body can take long to arrive. */
import { throwRefusal } from "@coursegit/core/refusal";
import type { Caller } from "@coursegit/gate/identity/caller";
import { principalOf } from "@coursegit/gate/identity/principals.queries";
import type { Services } from "@coursegit/gate/services";

/** A connection that breaks is the client's doing, and so a refusal and no fault. */
export async function* arriving(body: AsyncIterable<Uint8Array> | Uint8Array[]): AsyncGenerator<Uint8Array> {
  try {
    yield* body;
  } catch {
    throwRefusal("invalid", "The upload broke off.", "Send it again.");
  }
}

/** The caller, with their credential looked up again. */
export async function stillSignedIn({ db }: Services, caller: Caller): Promise<Caller> {
  if (caller.principal.kind !== "user") return caller;
  const { credential, id } = caller.principal;
  const principal = await principalOf(db, credential);
  if (principal?.kind !== "user" || principal.id !== id) {
    throwRefusal(
      "unauthenticated",
      `Your ${credential.kind} was removed during this upload.`,
      "Upload with another one.",
    );
  }
  return { ...caller, principal };
}
