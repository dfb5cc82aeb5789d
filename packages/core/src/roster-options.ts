/** What the staff CLI and the portal must agree on to import a roster. */

export const MAX_ROSTER_BYTES = 10_000_000;

/** The columns that a caller can name. */
export const MAPPABLE = [
  "login",
  "email",
  "name",
  "firstName",
  "lastName",
  "group",
  "role",
  "number",
  "status",
] as const;
