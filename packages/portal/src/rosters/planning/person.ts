import type { Role } from "@coursegit/core/facts";
import type { RosterEntry } from "../reading/roster.ts";

export interface ExistingUser {
  id: number;
  login: string;
  /** In lower case. */
  email: string | null;
  name: string | null;
  importedForCourseId: number | null;
  /** These two are of the course that is imported into. */
  role: Role | null;
  studentNumber: string | null;
}

export interface Person extends RosterEntry {
  login: string;
  account: ExistingUser | undefined;
}
