/** Queries for course passwords, which course-passwords.ts explains. */
import type { Seal } from "@coursegit/core/seal";
import type { Db } from "@coursegit/db/connection";
import { coursePasswords } from "@coursegit/db/schema/users";
import { and, eq, inArray } from "drizzle-orm";
import { passwordStampOf } from "../frame/sessions.queries.ts";

/** Removes the user's passwords for the seal's courses. A null seal removes them all. */
export async function removeCoursePasswords(db: Db, userId: number, seal: Seal | null): Promise<void> {
  const courseIds = seal?.map(({ courseId }) => courseId);
  await db
    .delete(coursePasswords)
    .where(and(eq(coursePasswords.userId, userId), courseIds && inArray(coursePasswords.courseId, courseIds)));
}

export async function insertCoursePasswords(tx: Db, userId: number, seal: Seal, hash: string): Promise<void> {
  const passwordStamp = await passwordStampOf(tx, userId);
  const rows = seal.map(({ courseId, issuerId }) => ({ userId, courseId, issuerId, hash, passwordStamp }));
  if (rows.length > 0) await tx.insert(coursePasswords).values(rows);
}
