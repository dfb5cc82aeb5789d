import type { Db } from "@coursegit/db/connection";
import { lfsTickets } from "@coursegit/db/schema/lfs-tickets";
import { and, eq, gt, lte } from "drizzle-orm";

export type TicketRow = typeof lfsTickets.$inferSelect;

export async function addTicket(db: Db, row: TicketRow): Promise<void> {
  await db.insert(lfsTickets).values(row);
}

export async function findLiveTicket(db: Db, hash: string, now: Date): Promise<TicketRow | undefined> {
  const [row] = await db
    .select()
    .from(lfsTickets)
    .where(and(eq(lfsTickets.hash, hash), gt(lfsTickets.endsAt, now)));
  return row;
}

export async function removeEndedTickets(db: Db, now: Date): Promise<void> {
  await db.delete(lfsTickets).where(lte(lfsTickets.endsAt, now));
}
