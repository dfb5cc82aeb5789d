/** An option or a positional of a staff command. */

/** How typed text becomes a value for the API. */
export type Kind =
  | "text"
  | "flag"
  | "number"
  | "bytes"
  /** A date alone is the end of that day. */
  | "time"
  /** A time, where a date alone is the start of that day. */
  | "start"
  /** Separated by commas, or by repeating the option. */
  | "names"
  /** One for each use of the option, as a pattern may hold a comma. */
  | "patterns"
  /** A flag that makes the command ask for the secret. */
  | "secret"
  /** `COURSE/TASK`. */
  | "task"
  /** `COURSE` or `COURSE/TASK`. */
  | "place"
  /** An ID or a path. */
  | "repo"
  /** A login, the caller's own where left out. */
  | "self";

export interface Field {
  kind: Kind;
  describe: string;
  /** Its name in the API, where that is not the option's in camel case. */
  as?: string;
  choices?: readonly string[];
  /** The word `none` clears it. */
  clearable?: boolean;
}
