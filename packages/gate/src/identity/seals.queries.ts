/** Reads and compares the seals of credentials. See core/seal.ts. */
import type { SealedCourse } from "@coursegit/core/facts";
import { isUnder } from "@coursegit/core/prefixes";
import type { Seal } from "@coursegit/core/seal";
import type { Db } from "@coursegit/db/connection";
import { courses, members } from "@coursegit/db/schema/courses";
import { users } from "@coursegit/db/schema/users";
import { KEY_TYPE, sharedLookUp } from "@coursegit/db/shared-look-up";
import { and, type Column, eq, isNull, or, type SQL, sql } from "drizzle-orm";
import { delegatedPrefixes, isDelegate } from "./prefixes.queries.ts";

const sealedCourse = sharedLookUp({ course: KEY_TYPE.number, issuer: KEY_TYPE.number }, (db, asked) =>
  db
    .select({ n: asked.n, name: courses.name, role: members.role, disabled: users.disabled, isDelegate })
    .from(asked.table)
    .innerJoin(courses, and(eq(courses.id, asked.course), sql`${courses.live} = 1`))
    .leftJoin(members, and(eq(members.courseId, courses.id), eq(members.userId, asked.issuer)))
    .leftJoin(users, eq(users.id, asked.issuer))
    .prepare(),
);

export function sealedCourses(db: Db, seal: Seal): Promise<SealedCourse[]> {
  return Promise.all(
    seal.map(async ({ courseId, issuerId }) => {
      const row = await sealedCourse(db, { course: courseId, issuer: issuerId ?? 0 });
      const prefixes = row?.isDelegate && row.role !== "instructor" ? await delegatedPrefixes(db, issuerId ?? 0) : [];
      const issuerTeaches =
        !!row && !row.disabled && (row.role === "instructor" || prefixes.some((prefix) => isUnder(row.name, prefix)));
      return { courseId, issuerId, name: row?.name ?? null, issuerTeaches };
    }),
  );
}

export const sealHas = (column: Column | SQL, courseId: number): SQL =>
  sql`CONCAT(',', ${column}) LIKE ${`%,${courseId}:%`}`;

/** The rows that the holder of `seal` may see: those sealed to one of the same courses, or all if there is no seal. */
export function visibleTo(column: Column, seal: Seal | null): SQL | undefined {
  return seal ? or(sql`FALSE`, ...seal.map(({ courseId }) => sealHas(column, courseId))) : undefined;
}

/**
 * For quotas, which count each seal separately. Otherwise an instructor who holds a sealed credential could use up the
 * account's quota of tokens or keys.
 */
export const sameSeal = (column: Column, seal: Seal | null): SQL => (seal ? eq(column, seal) : isNull(column));
