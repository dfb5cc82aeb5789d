/**
 * A ticket is a short-lived secret that git-lfs sends in place of the caller's own credential, for uploads to one
 * repository or for downloads from it. It carries an SSH login over to HTTPS, and spares a password a check for each
 * file. It grants nothing by itself: each use looks its credential up again, and asks `decide`. Only the portal's LFS
 * endpoints read tickets.
 */
import type { Access, Principal } from "@coursegit/core/facts";
import type { RepoPath } from "@coursegit/core/names";
import { hashToken, randomId } from "@coursegit/core/secrets";
import { cloneUrls, type Settings } from "@coursegit/core/settings";
import { findPasswordAccount, principalOf } from "../identity/principals.queries.ts";
import type { Services } from "../services.ts";
import { addTicket, findLiveTicket } from "./tickets.queries.ts";

export const TICKET_PREFIX = "cgl_";
/** git-lfs asks for a new one by itself, and an upload that has begun may go on for longer. */
const TICKET_MINUTES = 60;

/** What a ticket is for. */
export interface TicketScope {
  path: RepoPath;
  repoId: string;
  access: Access;
}

export interface Ticket extends TicketScope {
  secret: string;
  endsAt: Date;
}

/** Call it only for a request that was admitted to this repository. */
export async function issueTicket(services: Services, principal: Principal, scope: TicketScope): Promise<Ticket> {
  if (principal.kind === "anonymous") throw new Error("a ticket needs a credential");
  const secret = TICKET_PREFIX + randomId(24);
  const endsAt = new Date(Date.now() + TICKET_MINUTES * 60_000);
  await addTicket(services.db, {
    ...scope,
    hash: hashToken(secret),
    userId: userIdOf(principal),
    credential: principal.kind === "user" ? principal.credential : principal,
    stamp: await stampOf(services, principal),
    endsAt,
  });
  return { ...scope, secret, endsAt };
}

/** Null if the ticket is unknown or has ended, or if its credential has been removed or changed. */
export async function readTicket(
  services: Services,
  secret: string,
): Promise<{ principal: Principal; ticket: Ticket } | null> {
  const row = await findLiveTicket(services.db, hashToken(secret), new Date());
  const principal = row && (await principalOf(services.db, row.credential));
  // A key may have been removed, and then added to another account.
  if (!principal || userIdOf(principal) !== row.userId) return null;
  if ((await stampOf(services, principal)) !== row.stamp) return null;
  const { path, repoId, access, endsAt } = row;
  return { principal, ticket: { path: path as RepoPath, repoId, access, secret, endsAt } };
}

const userIdOf = (principal: Principal): number | null => (principal.kind === "user" ? principal.id : null);

/** A key or a token is removed to revoke it, but a password and the admin token are replaced. This shows that. */
async function stampOf({ db, settings }: Services, principal: Principal): Promise<string> {
  if (principal.kind !== "user") return hashToken(settings.adminTokenHash);
  if (principal.credential.kind !== "password") return "";
  const account = await findPasswordAccount(db, principal.login);
  return hashToken(JSON.stringify([account?.passwordHash, account?.coursePasswords]));
}

/** Where git-lfs is to send a request, and with what, in the form that its protocol has for that. */
export interface LfsLink {
  href: string;
  header?: { Authorization: string };
  expires_in?: number;
}

/** `rest` follows `/info/lfs`. Someone who has not signed in has no ticket. */
export function lfsLink(settings: Settings, path: RepoPath, ticket: Ticket | null, rest = ""): LfsLink {
  const href = `${cloneUrls(settings, path).http}/info/lfs${rest}`;
  if (!ticket) return { href };
  // To git-lfs, 0 means that it never ends.
  const seconds = Math.max(1, Math.floor((ticket.endsAt.getTime() - Date.now()) / 1000));
  return { href, header: { Authorization: `Bearer ${ticket.secret}` }, expires_in: seconds };
}
