/** Reads commits and their history. */
import { isUtf8 } from "node:buffer";
import type { Page, PageRequest } from "@coursegit/core/paging";
import { throwRefusal } from "@coursegit/core/refusal";
import { positionOf, takePage } from "./cursor.ts";
import { streamFields } from "./output.ts";
import { ROOT } from "./paths.ts";

export interface Signature {
  name: string;
  email: string;
  /** RFC 3339, by the committer's own clock and zone. Null where the commit's date is nonsense. */
  date: string | null;
}

export interface Commit {
  id: string;
  parents: string[];
  author: Signature;
  committer: Signature;
  /** The first line of the message. */
  title: string;
  message: string;
}

/** Git allows no line break in any of these but the message. */
const FORMAT = "--format=%P%n%an%n%ae%n%aI%n%cn%n%ce%n%cI%n%B%x00";

/** Newest first. With a path, only the commits that change it. */
export async function readLog(
  dir: string,
  commit: string,
  { path = ROOT, ...request }: PageRequest & { path?: Buffer },
): Promise<Page<Commit>> {
  const position = await positionOf(dir, request, [commit]);
  const range = [`--skip=${position.skip}`, `--max-count=${position.limit + 1}`, ...position.commits];
  const { args, input } = narrowTo(path);
  const output = streamFields(dir, ["rev-list", FORMAT, "--encoding=UTF-8", ...range, ...args], input);
  async function* commits(): AsyncGenerator<Commit> {
    for await (const field of output) yield parseCommit(field.toString());
  }
  return takePage(commits(), position, position.skip);
}

export async function readCommit(dir: string, commit: string): Promise<Commit> {
  for await (const field of streamFields(dir, [
    "rev-list",
    FORMAT,
    "--encoding=UTF-8",
    "--max-count=1",
    commit,
    "--",
  ])) {
    return parseCommit(field.toString());
  }
  throw new Error(`${commit} is not a commit`);
}

/**
 * The arguments that limit the log to a path. Node can pass only UTF-8 as an argument, so any other path goes to git's
 * input, where it cannot hold a line break.
 */
function narrowTo(path: Buffer): { args: string[]; input?: Buffer } {
  if (isUtf8(path)) return { args: path.length > 0 ? ["--", path.toString()] : ["--"] };
  if (path.includes("\n") || path.includes("\r")) {
    throwRefusal(
      "invalid",
      "The log cannot follow a name that has a line break and is not UTF-8.",
      "Ask for its folder's log.",
    );
  }
  return { args: ["--stdin"], input: Buffer.concat([Buffer.from("--\n"), path, Buffer.from("\n")]) };
}

function parseCommit(text: string): Commit {
  const [id = "", parents = "", ...lines] = text.replace(/^\n?commit /, "").split("\n");
  return {
    id,
    parents: parents.match(/[0-9a-f]{40}/g) ?? [],
    author: signature(lines.slice(0, 3)),
    committer: signature(lines.slice(3, 6)),
    title: lines[6]?.trim() ?? "",
    message: lines.slice(6).join("\n"),
  };
}

function signature([name = "", email = "", date = ""]: string[]): Signature {
  return { name, email, date: /^\d{4}-/.test(date) && !Number.isNaN(Date.parse(date)) ? date : null };
}
