import { hasCourse, type Seal } from "@coursegit/core/seal";
import type { Db } from "@coursegit/db/connection";
import { findPasswordAccount } from "@coursegit/gate/identity/principals.queries";
import type { User } from "@coursegit/gate/identity/users.queries";
import { findMember } from "./member-profiles.queries.ts";

/**
 * The account as a credential with this seal may see it. An instructor may hold a sealed credential, so it shows only
 * the name and address that the seal's courses know, and whether those courses have a password.
 */
export async function visibleProfile(db: Db, seal: Seal | null, user: User): Promise<User> {
  if (!seal) return user;
  const members = await Promise.all(seal.map(({ courseId }) => findMember(db, courseId, user.login)));
  const first = (field: "name" | "email") => members.find((member) => member?.[field])?.[field] ?? null;
  const passwords = (await findPasswordAccount(db, user.login))?.coursePasswords ?? [];
  const hasPassword = passwords.some(({ courseId }) => hasCourse(seal, courseId));
  return { ...user, name: first("name"), email: first("email"), hasPassword };
}
