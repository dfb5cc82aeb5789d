/**
 * A seal limits a credential to some courses. An instructor can open any sign-in link that they hand out, and so act as
 * its user. To keep them out of that user's other courses, the link's session is sealed to the instructor's course, and
 * so is every password, key, token, link and session that is made from it.
 */

export interface SealEntry {
  courseId: number;
  /** The instructor whose link the credential came from. Null if that link was made with a token that expires. */
  issuerId: number | null;
}

/** A credential without such a limit has null in place of a seal. An empty seal reaches no course. */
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

/** An entry that cannot be read is dropped, so a damaged seal reaches fewer courses and never more. */
export function parseSeal(text: string): Seal {
  return text.split(",").flatMap((entry) => {
    const [, course, issuer] = /^(\d{1,15}):(\d{0,15})$/.exec(entry) ?? [];
    return course ? [{ courseId: Number(course), issuerId: issuer ? Number(issuer) : null }] : [];
  });
}
