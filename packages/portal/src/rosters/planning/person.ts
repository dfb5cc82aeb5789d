import type { Role } from "@coursegit/core/facts";
import type { RosterEntry } from "../reading/roster.ts";

/** An account that a roster's row may refer to. */
export interface ExistingUser {
  id: number;
  login: string;
  /** In lower case. */
  email: string | null;
  name: string | null;
  importedForCourseId: number | null;
  /**
   * `role` and `studentNumber` are those in the course that is imported into, and null for someone who is not a member.
   */
  role: Role | null;
  studentNumber: string | null;
}

/** A roster's entry once its login is settled, with the account of that login if there is one. */
export interface Person extends RosterEntry {
  login: string;
  account: ExistingUser | undefined;
}
