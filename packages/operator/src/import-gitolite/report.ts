/** Collects what an import from gitolite could not carry over as it was. */
import { printable } from "@coursegit/core/text";

/** A file of the checkout, and perhaps one of its lines. */
export interface Origin {
  file: string;
  line?: number;
  text?: string;
}

export interface Gap extends Origin {
  why: string;
  /** What the import did in its place, and what the operator can do. */
  instead: string;
  /** The repositories in which access may be less than it was. */
  repos: Set<string>;
}

export type Report = ReturnType<typeof newReport>;

export function newReport() {
  const gaps = new Map<string, Gap>();
  return {
    /** A line is listed once for each reason, however many users and repositories it concerns. */
    add({ file, line, text }: Origin, why: string, instead: string, repo?: string): void {
      const key = [file, line, why, instead].join("\n");
      const gap = gaps.get(key) ?? { file, line, text, why, instead, repos: new Set<string>() };
      if (repo !== undefined) gap.repos.add(repo);
      gaps.set(key, gap);
    },
    gaps: (): Gap[] =>
      [...gaps.values()].sort((a, b) => (a.file === b.file ? (a.line ?? 0) - (b.line ?? 0) : a.file < b.file ? -1 : 1)),
  };
}

export const ANY_DELEGATION = "coursegit delegations add NAME --user LOGIN --prefix PREFIX";

export const placeOf = ({ file, line }: Origin): string => (line === undefined ? file : `${file}:${line}`);

export function someOf(names: string[]): string {
  return names.length > 6 ? `${names.slice(0, 5).join(", ")} and ${names.length - 5} more` : names.join(", ");
}

export function describeGap(gap: Gap): string[] {
  return [
    gap.text === undefined ? placeOf(gap) : `${placeOf(gap)}: ${printable(gap.text, 200)}`,
    `  why: ${gap.why}`,
    `  instead: ${gap.instead}`,
    ...(gap.repos.size > 0 ? [`  in: ${someOf([...gap.repos])}`] : []),
  ];
}
