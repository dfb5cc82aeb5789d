/**
 * A seal keeps a credential inside some courses. An instructor can open any link that they hand out, so the link's
 * session has a seal, and so has every password, key, token, link and session that is made from it.
 */

export interface SealEntry {
  courseId: number;
  /** The instructor whom the link goes back to. Null if it was asked for with a token that expires. */
  issuerId: number | null;
}

/** Where a seal may be missing, null means that the credential has no such limit. An empty seal reaches no course. */
export type Seal = SealEntry[];

export const hasCourse = (seal: Seal, courseId: number | undefined): boolean =>
  seal.some((entry) => entry.courseId === courseId);

export const withoutCourses = (seal: Seal, others: Seal): Seal =>
  seal.filter(({ courseId }) => !hasCourse(others, courseId));

/** Whether `wide` reaches every course that `narrow` does. */
export function sealCovers(wide: Seal | null, narrow: Seal | null): boolean {
  return !wide || (!!narrow && withoutCourses(narrow, wide).length === 0);
}

/** Like `3:17,8:`. Equal seals give equal text. */
export function formatSeal(seal: Seal): string {
  return seal
    .toSorted((a, b) => a.courseId - b.courseId)
    .map(({ courseId, issuerId }) => `${courseId}:${issuerId ?? ""}`)
    .join(",");
}

/** An entry that cannot be read reaches nothing. */
export function parseSeal(text: string): Seal {
  return text.split(",").flatMap((entry) => {
    const [, course, issuer] = /^(\d{1,15}):(\d{0,15})$/.exec(entry) ?? [];
    return course ? [{ courseId: Number(course), issuerId: issuer ? Number(issuer) : null }] : [];
  });
}
