/** The grammar of every name that a client or a database row can supply. */

const SEGMENT = /^[a-z0-9_][a-z0-9._+-]{0,63}$/;
const REPO_ID = /^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$/;
const RESERVED_FIRST = ["api", "-"];

const MAX_PATH_SEGMENTS = 8;
const MAX_PATH_LENGTH = 255;
/** Stands where a task's name would, for a course-wide repository. */
export const NO_TASK = "-";
/** Stands where an owner's name would, for the staff's repository from which starter code is published. */
export const SOURCE = "_source";
export const NAME_RULE = "A name is 1 to 64 of a-z 0-9 . _ + - and does not start with . + or -, or end in .git";

/** Lower-case segments joined by slashes, without `.git`. Only `parsePath` makes one. */
export type RepoPath = string & { readonly brand: "RepoPath" };

/** Lowers only A to Z. `toLowerCase` would also turn the Kelvin sign into `k`, and so give a name a second spelling. */
function lowerAscii(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** The stored form of a task's name, or null if the text is not a name. */
export function parseName(text: string): string | null {
  const name = lowerAscii(text);
  return SEGMENT.test(name) && !name.endsWith(".git") ? name : null;
}

export function parseCourseName(text: string): string | null {
  const name = parseName(text);
  return name !== null && RESERVED_FIRST.includes(name) ? null : name;
}

/** A login or a group's name: whatever can stand last in `course/task/owner`. */
export function parseOwnerName(text: string): string | null {
  const name = parseName(text);
  return name === SOURCE ? null : name;
}

export function parsePath(text: string): RepoPath | null {
  if (text.length > MAX_PATH_LENGTH + "/~/.git/".length) return null;
  const path = lowerAscii(text)
    .replace(/^(\/?~\/|\/)/, "")
    .replace(/\/$/, "")
    .replace(/\.git$/, "");
  const segments = path.split("/");
  if (path.length > MAX_PATH_LENGTH || segments.length > MAX_PATH_SEGMENTS) return null;
  const valid = segments.every((segment, index) => {
    if (index === 0) return parseCourseName(segment) !== null;
    return parseName(segment) !== null || (segment === NO_TASK && index === 1 && segments.length === 3);
  });
  return valid ? (path as RepoPath) : null;
}

/** Whether an ID is safe as a folder's name and as an argument. */
export function isRepoId(text: string): boolean {
  return REPO_ID.test(text) && !text.includes("..");
}

export function isCommitId(text: string): boolean {
  return /^[0-9a-f]{40}$/.test(text);
}
