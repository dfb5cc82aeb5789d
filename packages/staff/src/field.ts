/** An option or a positional argument of a staff command. Every start of `coursegit` loads this, so it imports nothing. */

/** The kinds of field, each with the value that `values.ts` makes of the typed text. */
interface ValueOfKind {
  text: string;
  flag: boolean;
  number: number;
  /** A size like 10MB. */
  bytes: number;
  /** A date without a time means the end of that day. */
  time: string;
  /** Like `time`, but a date without a time means the start of that day. */
  "start-time": string;
  /** A list. Its entries are separated by commas, or given by repeating the option. */
  names: string[];
  /** A list whose entries may hold commas, so that each needs its own use of the option. */
  repeated: string[];
  json: unknown;
  /** A file's name. Gives its text. */
  file: string;
  /** A flag that makes the command ask for the secret. */
  secret: string;
  /** `COURSE/TASK`. Gives the two values `course` and `task`. */
  task: never;
  /** `COURSE` or `COURSE/TASK`. Gives the value `course`, and perhaps `task`. */
  "course-or-task": never;
  /** A repository's ID or path. Gives its ID. */
  repo: string;
  /** Like `repo`, but a path stays a path: it gives the value `path` or `repo`. */
  "repo-or-path": string;
  /** A login, which is the caller's own if it is left out. */
  "login-or-self": string;
}

export type FieldKind = keyof ValueOfKind;

export interface Field<Value = unknown> {
  kind: FieldKind;
  describe: string;
  /** Its name on the command line. By default that comes from its name in the API: `dryRun` is `--dry-run`. */
  typedAs?: string;
  choices?: readonly string[];
  /** The word `none` gives null, which clears the value on the server. */
  clearable?: boolean;
  /** Never set. It lets the compiler compare the field's value with what the API takes. */
  value?: Value;
}

export function field<Kind extends FieldKind>(
  kind: Kind,
  describe: string,
  typedAs?: string,
): Field<ValueOfKind[Kind]> {
  return { kind, describe, typedAs };
}

export function clearable<Kind extends FieldKind>(
  kind: Kind,
  describe: string,
  typedAs?: string,
): Field<ValueOfKind[Kind] | null> {
  return { kind, describe: `${describe}, or none`, typedAs, clearable: true };
}

export function choice<Choice extends string>(choices: readonly Choice[], describe: string): Field<NoInfer<Choice>> {
  return { kind: "text", describe, choices };
}

/** Marks a field that the command reads itself. Every other field must be one that the command's route takes. */
export function local<Value>(field: Field<Value>): Field<Value> & { local: true } {
  return { ...field, local: true };
}

/** A field of a request's body, as `infra/generate-client.js` describes it. */
export interface ApiField {
  type: string;
  nullable: boolean;
  choices?: readonly string[];
  description?: string;
}

const KIND_OF_TYPE: Record<string, FieldKind> = {
  string: "text",
  boolean: "flag",
  integer: "number",
  time: "time",
  strings: "repeated",
};

export type Wording = Partial<Pick<Field, "kind" | "describe" | "typedAs">>;

/** Makes the option for a field of the API. `wording` replaces what would be derived. */
export function optionFor(
  name: string,
  { type, nullable, choices, description }: ApiField,
  wording: Wording = {},
): Field {
  const kind = wording.kind ?? (type === "integer" && name.endsWith("Bytes") ? "bytes" : KIND_OF_TYPE[type]) ?? "json";
  const describe = wording.describe ?? description?.replace(/\.$/, "") ?? `Sets ${name}`;
  if (!nullable || kind === "flag") return { ...field(kind, describe, wording.typedAs), choices };
  return { ...clearable(kind, describe, wording.typedAs), choices: choices && [...choices, "none"] };
}
