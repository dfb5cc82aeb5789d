/** What a student can leave out of a push that is over the limit of a push or of the repository. */
import { pathText, squashCommands } from "../repair-commands.ts";
import { formatBytes, printable } from "../text.ts";
import type { Additions, NewCommits } from "./push-facts.ts";

/** If leaving out this many files is not enough, a folder is probably to blame, and the student must choose. */
const MAX_NAMED = 5;

const shown = (path = ""): string => printable(pathText(path), 150);

/** A sentence with a space before it, or "". */
export function largestFiles(additions?: Additions): string {
  const named = (additions?.files ?? []).slice(0, MAX_NAMED);
  const list = named.map(({ paths, bytes }) => `${shown(paths[0])} (${formatBytes(bytes)})`).join(", ");
  return list && ` The largest new ${named.length > 1 ? "files are" : "file is"} ${list}.`;
}

/** `purpose` starts the sentence that introduces the commands. Null if the repository is full already. */
export function makeRoom(
  { files, otherBytes }: Additions,
  newCommits: NewCommits,
  room: number,
): { purpose: string; commands: string[] } | null {
  if (room <= 0) return null;
  // The files are not ignored, or git would pass over them once the instructor has given more room.
  const joined = (without: string[]) => squashCommands(newCommits, without, null, { ignore: false });
  let excess = files.reduce((sum, { bytes }) => sum + bytes, otherBytes) - room;
  const without: string[] = [];
  for (const { paths, bytes } of files.slice(0, MAX_NAMED)) {
    if (excess <= 0) break;
    without.push(...paths);
    excess -= bytes;
  }
  if (excess > 0) {
    return {
      purpose: `There is room for ${formatBytes(room)}. Choose files or folders to leave out, and write them in place of NAME below. They stay on your computer. To join your new commits into one without them`,
      commands: ["git rm -r -q --cached -- NAME", ...joined([])],
    };
  }
  const purpose =
    without.length === 0
      ? "Your last commit fits without the earlier ones. To join your new commits into one"
      : "The commands below leave out your changes to the files that they name, which stay on your computer but are not handed in. If you can do without those";
  return { purpose, commands: joined(without) };
}
