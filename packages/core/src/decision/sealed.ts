/**
 * Keeps a sealed credential inside its courses (see seal.ts). `decide` calls this, and so do lists that must leave out
 * what the credential cannot reach.
 */
import type { Principal, SealedCourse, Standing } from "../facts.ts";
import { type Refusal, refuse } from "../refusal.ts";

const NOUNS = { password: "password", token: "token", key: "SSH key", session: "sign-in", admin: "token" };

export function sealedCourseNames(seal: SealedCourse[]): string {
  return seal.flatMap(({ name }) => name ?? []).join(" and ") || "a course that has been deleted";
}

/**
 * The refusal if the seal forbids this course, or else null. `standing` is null for a plain repository, and for a name
 * that leads nowhere.
 */
export function outsideSeal(principal: Principal, standing: Standing | null): Refusal | null {
  if (principal.kind !== "user" || !principal.seal) return null;
  const noun = NOUNS[principal.credential.kind];
  const sealed = principal.seal.find(({ courseId }) => courseId === standing?.course.id);
  if (!sealed) {
    // The answer is the same whether or not the account has access there. An instructor may hold this credential, and
    // must not learn where else the student is enrolled.
    return refuse(
      "not-found",
      `This ${noun} works only in ${sealedCourseNames(principal.seal)}, because you got in through an instructor there. It finds nothing by this name.`,
      "Check the spelling, and whether it has been renamed. For another course, ask its instructor for a sign-in link. A link from the operator of this server works everywhere.",
      "the credential is sealed to other courses",
    );
  }
  // When the instructor who made the link leaves, a student's credential keeps working. A staff member's does not, or
  // the instructor could keep staff access through it.
  if (sealed.issuerTeaches || !standing?.role || standing.role === "student") return null;
  return refuse(
    "forbidden",
    `This ${noun} does not work for staff of ${sealed.name}: the instructor whose link it came from has left, or made that link with a token that expires.`,
    `Ask an instructor of ${sealed.name}, or the operator of this server, for a new sign-in link.`,
  );
}
