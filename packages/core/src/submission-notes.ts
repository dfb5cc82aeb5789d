/** The notes on a submission: what a grader should know about it, in sentences that suit students and staff alike. */
import type { LfsFile } from "./lfs-pointer.ts";
import { isBranch, shortRef } from "./refs.ts";
import { plural, printable, shortCommit } from "./text.ts";
import { formatTime } from "./time.ts";

export const NOTE_KINDS = [
  "accepted",
  "pushed-after-acceptance",
  "chosen-branch",
  "other-branch",
  "unmerged-branch",
  "tagged-work",
  "taken-back",
  "no-files",
  "starter-only",
  "withdrawn-starter",
  "nested-repository",
  "symbolic-link",
  "case-clash",
  "lfs-missing",
  "lfs-elsewhere",
  "lfs-late",
  "unchecked",
  "staff-work",
  "outsider-work",
  "team-corrected",
  "no-members",
  "deleted-account",
  "left-course",
  "ref-disagreement",
] as const;

export interface Note {
  kind: (typeof NOTE_KINDS)[number];
  text: string;
}

/** How many there are, and the first few of them. */
export interface Sample {
  count: number;
  names: string[];
}

/**
 * What a commit holds that a grader's checkout would not show as its author saw it, and whether it holds anything. It
 * is stored as JSON in `commit_contents`, so its fields cannot be renamed.
 */
export interface ContentSummary {
  /** Submodules, whose files were not pushed. */
  nested: Sample;
  /** Symbolic links. */
  links: Sample;
  /** Pairs of names that differ only by case, each written like `a.c and A.c`. */
  clashes: Sample;
  /** The files that are Git LFS pointers, and the host that `.lfsconfig` names for their objects. */
  lfs: { files: LfsFile[]; server: string | null };
  /** How many files, links and submodules were seen. */
  files: number;
  /** The same for two commits that have the same files. Null if not all were seen. */
  digest: string | null;
  /** Whether the commit was too large to look through to its end. */
  tooLarge: boolean;
}

interface NotedPush {
  ref: string;
  commit: string;
  login: string;
  pushedAt: Date;
}

/**
 * Adds a full stop if the text lacks one, as a reason that staff typed may. A CSV cell has the notes one after another.
 */
function note(kind: Note["kind"], text: string): Note {
  const line = printable(text.trimEnd(), 2000);
  return { kind, text: /\p{Sentence_Terminal}$/u.test(line) ? line : `${line}.` };
}

function listed({ count, names }: Sample): string {
  return names.join(", ") + (count > names.length ? ` and ${count - names.length} more` : "");
}

/** `summary` is null for a commit that git could not read. */
export function contentNotes(commit: string, summary: ContentSummary | null): Note[] {
  const name = `Commit ${shortCommit(commit)}`;
  const skipped =
    "checked for nested repositories, symbolic links, missing Git LFS files and names that differ only by case";
  if (!summary) return [note("unchecked", `${name} could not be read, so it was not ${skipped}.`)];
  const { nested, links, clashes, tooLarge } = summary;
  const notes: Note[] = [];
  if (nested.count > 0) {
    const what = `${plural(nested.count, "submodule")} (a folder with a .git of its own)`;
    notes.push(note("nested-repository", `${name} has ${what}, whose files were not pushed: ${listed(nested)}.`));
  }
  if (links.count > 0) {
    const what = `${plural(links.count, "symbolic link")}: ${listed(links)}`;
    notes.push(note("symbolic-link", `${name} has ${what}. A link hands in its target's name, not its content.`));
  }
  if (clashes.count > 0) {
    const what = `names that differ only by case: ${listed(clashes)}`;
    notes.push(note("case-clash", `${name} has ${what}. Windows and macOS keep only one of each pair.`));
  }
  if (tooLarge) notes.push(note("unchecked", `${name} has so many files that only some were ${skipped}.`));
  return notes;
}

export interface LfsFindings {
  /** The paths whose objects the repository lacks, and the host that `.lfsconfig` names. */
  lacking: string[];
  server: string | null;
  /** The files whose objects arrived after both the push and the due time. */
  late: { path: string; at: Date }[];
  /** Whether any object arrived that late, in a repository whose commit was too large to look through. */
  maybeLate: boolean;
  hasDueTime: boolean;
}

export function lfsNotes(commit: string, found: LfsFindings, zone: string): Note[] {
  const { lacking, server, late, maybeLate, hasDueTime } = found;
  const name = `Commit ${shortCommit(commit)}`;
  const few = (paths: string[]): string => listed({ count: paths.length, names: paths.slice(0, 5) });
  const after = hasDueTime ? "after the push and after the due time" : "after the push";
  const notes: Note[] = [];
  if (lacking.length > 0) {
    const what = `${name} has ${plural(lacking.length, "Git LFS file")} whose content is not on this server: ${few(lacking)}.`;
    notes.push(
      server
        ? note("lfs-elsewhere", `${what} Its .lfsconfig names ${server}, where content can come or go at any time.`)
        : note("lfs-missing", `${what} Only a pointer was handed in.`),
    );
  }
  if (late.length > 0) {
    const last = formatTime(new Date(Math.max(...late.map(({ at }) => +at))), zone);
    const what = `${plural(late.length, "Git LFS file")} whose content arrived ${after}`;
    notes.push(note("lfs-late", `${name} has ${what}: ${few(late.map(({ path }) => path))}. The last came ${last}.`));
  } else if (maybeLate) {
    notes.push(
      note("lfs-late", `Git LFS content arrived ${after}. ${name} has too many files to tell if it uses that.`),
    );
  }
  return notes;
}

/** For a commit that holds no work. `starterDigests` has the digest of each version of the starter code. */
export function emptinessNotes(commit: string, summary: ContentSummary | null, starterDigests: string[]): Note[] {
  if (!summary?.digest) return [];
  const name = `Commit ${shortCommit(commit)}`;
  if (summary.files === 0) return [note("no-files", `${name} has no files.`)];
  if (!starterDigests.includes(summary.digest)) return [];
  return [note("starter-only", `${name} has exactly the files of the starter code, with nothing added or changed.`)];
}

/** Work that reached the server, and that the submission lacks. */
export interface Stray {
  push: NotedPush;
  /**
   * Whether it was pushed before or after the submission. `taken back` means that its ref was deleted, or reset to the
   * starter code.
   */
  when: "newer" | "older" | "newer at the deadline" | "taken back";
  /** Whether it was pushed after all other stray work with the same `when`. */
  newest: boolean;
}

export function strayNote({ push, when, newest }: Stray, zone: string): Note {
  const noun = isBranch(push.ref) ? "branch" : push.ref.startsWith("refs/tags/") ? "tag" : "ref";
  const work = `${shortCommit(push.commit)}, pushed ${formatTime(push.pushedAt, zone)}`;
  const place = `the ${noun} ${shortRef(push.ref)} (${work})`;
  const kind = noun !== "branch" ? "tagged-work" : when === "older" ? "unmerged-branch" : "other-branch";
  if (when === "taken back") return note("taken-back", `Work on ${place} was taken back, so it does not count.`);
  if (when === "older") return note(kind, `Earlier work on ${place} is not part of the submission.`);
  const [now, then] = newest ? ["The newest work is", "the newest work was"] : ["There is work", "there was work"];
  return note(kind, `${when === "newer" ? now : `At the deadline ${then}`} on ${place}, which does not count.`);
}

/**
 * For staff only. A version is withdrawn because it gave something away, and the note would send a student looking for
 * it.
 */
export function withdrawnStarterNote(version: number, readers: string[], kept: boolean): Note {
  const facts = [
    ...(readers.length > 0 ? [`was read by ${readers.join(", ")}`] : []),
    ...(kept ? ["is still in this repository"] : []),
  ];
  const what = `Version ${version} of the starter code, which has been withdrawn, ${facts.join(" and ")}`;
  return note("withdrawn-starter", `${what}. Students do not see this note.`);
}

export function acceptedNote(
  { commit, acceptedBy, acceptedAt, reason }: { commit: string; acceptedBy: string; acceptedAt: Date; reason: string },
  zone: string,
): Note {
  const act = `${acceptedBy} accepted ${shortCommit(commit)} as the submission on ${formatTime(acceptedAt, zone)}`;
  return note("accepted", `${act}: ${reason}`);
}

function pushed({ login, commit, ref, pushedAt }: NotedPush, zone: string): string {
  return `${login} pushed ${shortCommit(commit)} to ${shortRef(ref)} on ${formatTime(pushedAt, zone)}`;
}

export function pushedAfterAcceptanceNote(push: NotedPush, zone: string): Note {
  return note("pushed-after-acceptance", `${pushed(push, zone)}, which does not replace the accepted commit.`);
}

export function chosenBranchNote(ref: string): Note {
  return note("chosen-branch", `Staff have chosen ${shortRef(ref)} as the branch that counts.`);
}

export function staffWorkNote(
  push: NotedPush,
  { beforeSubmission }: { beforeSubmission: boolean },
  zone: string,
): Note {
  const effect = beforeSubmission
    ? "The submission came later, and may include that work."
    : "It counts only if an instructor accepts it.";
  return note("staff-work", `Work by staff or a guest: ${pushed(push, zone)}. ${effect}`);
}

interface Credit {
  isTeam: boolean;
  members: { login: string; deleted: boolean; left: boolean }[];
  /** Who changed a fixed team, and why. */
  correction: string | null;
  /** Students who have pushed to the repository, and are not among the members. */
  outsiders: string[];
}

export function creditNotes({ isTeam, members, correction, outsiders }: Credit): Note[] {
  const notes: Note[] = [];
  if (outsiders.length > 0) {
    const who = `${outsiders.join(", ")}, who ${outsiders.length === 1 ? "is" : "are"} not`;
    notes.push(note("outsider-work", `Work was pushed by ${who} ${isTeam ? "in the team" : "its owner"}.`));
  }
  if (correction) notes.push(note("team-corrected", `The team's members were corrected by ${correction}`));
  if (members.length === 0) notes.push(note("no-members", "The team has no members, so nobody is credited."));
  for (const { login, deleted, left } of members) {
    if (deleted) notes.push(note("deleted-account", `The account of ${login} has been deleted.`));
    else if (left) notes.push(note("left-course", `${login} is no longer a student of this course.`));
  }
  return notes;
}

export function disagreementNote(found: { ref: string; recorded: string | null; actual: string | null }): Note {
  const at = (commit: string | null): string => (commit ? `at ${shortCommit(commit)}` : "absent");
  const what = `${shortRef(found.ref)} is ${at(found.actual)} on the server, but ${at(found.recorded)} in the push record`;
  return note("ref-disagreement", `${what}. The submission goes by the record.`);
}
