/** Reads gitolite.conf and the files that it includes into one list of lines, as gitolite's Conf/Explode.pm does. */
import { readdir, readFile, realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { matchesGlob } from "@coursegit/core/globs";
import { throwRefusal } from "@coursegit/core/refusal";
import { printable } from "@coursegit/core/text";
import { ANY_DELEGATION, type Origin, placeOf, type Report } from "./report.ts";

export const MAIN_FILE = "conf/gitolite.conf";
/** What gitolite calls everything outside a subconf. */
export const MASTER = "master";

export interface ConfLine extends Origin {
  /** Without its comment, and with single spaces. */
  text: string;
  subconf: string;
}

export function refuseLine(origin: Origin, why: string, next: string): never {
  const text = origin.text === undefined ? "" : ` "${printable(origin.text, 100)}"`;
  throwRefusal("invalid", `${printable(placeOf(origin))}:${text} ${why}. Nothing was imported.`, next);
}

export async function readConfLines(checkout: string, report: Report): Promise<ConfLine[]> {
  const top = await realpath(checkout);
  const lines: ConfLine[] = [];
  const seen = new Set<string>();

  async function read(file: string, subconf: string, namedAt: Origin): Promise<void> {
    const path = await realpath(join(top, file));
    // Root may be running this, and messages quote the lines of a file.
    if (!path.startsWith(join(top, "/"))) refuseLine(namedAt, "leads out of the checkout", "Copy the file into conf/.");
    if (seen.has(path)) return;
    seen.add(path);
    for (const origin of splitLines(file, await readFile(path))) {
      const [, keyword, name, quoted] = /^(include|subconf) (?:(\S+) )?(\S.+)$/.exec(origin.text) ?? [];
      if (quoted === undefined) {
        lines.push({ ...origin, subconf });
        continue;
      }
      if (keyword === "subconf") {
        if (subconf !== MASTER) refuseLine(origin, "stands in a subconf, which gitolite refuses", "Use include.");
        const instead = `its rules count as they stand today. To hand a name prefix to someone, run: ${ANY_DELEGATION}`;
        report.add(origin, "nobody here manages access by editing a file", instead);
      }
      for (const included of await filesNamed(top, quoted, origin)) {
        const ownName = name ?? included.replace(/^.*\/|\.conf$/g, "");
        await read(included, keyword === "subconf" ? ownName : subconf, origin);
      }
    }
  }

  await read(MAIN_FILE, MASTER, { file: MAIN_FILE });
  return lines;
}

/**
 * Gitolite reads bytes, and passes over a line that it does not understand. So a file that it would misread is refused:
 * reading it as its author meant it could grant what gitolite never did.
 */
function splitLines(file: string, bytes: Buffer): Required<Origin>[] {
  const save = "Save it as UTF-8 without a byte order mark, with LF or CRLF at the ends of lines.";
  const content = bytes.toString().replace(/^\ufeff(?=[ \t]*[#\r\n])/, "");
  if (content.includes("\0")) refuseLine({ file }, "is UTF-16 or not text, which gitolite cannot read", save);
  if (content.startsWith("\ufeff")) {
    refuseLine({ file }, "starts with a byte order mark, which makes gitolite ignore its first line", save);
  }
  if (/\r[^\r\n]/.test(content)) refuseLine({ file }, "ends lines with CR alone, which gitolite reads as one", save);

  const lines: Required<Origin>[] = [];
  for (const [index, raw] of content.split("\n").entries()) {
    const text = tidy(withoutComment(raw).replace("=", " = "));
    const last = lines.at(-1);
    if (text === "") continue;
    // Gitolite's continuation-lines. Where that is off, it does not take a name that ends in a backslash.
    if (last?.text.endsWith("\\")) last.text = tidy(last.text.slice(0, -1) + text);
    else lines.push({ file, line: index + 1, text });
  }
  return lines;
}

const tidy = (text: string): string => text.replace(/[ \t\r\f\v]+/g, " ").replace(/^ | $/g, "");

function withoutComment(line: string): string {
  const [code = ""] = /^(?:"[^"]*"|[^#"])*(?=#)/.exec(line) ?? [line];
  return code;
}

async function filesNamed(top: string, quoted: string, origin: Origin): Promise<string[]> {
  const [, , pattern] = /^(["'])(.+)\1$/.exec(quoted) ?? [];
  if (pattern === undefined || /[?[\]{}\\~ ]|^\/|%HOSTNAME/.test(pattern)) {
    const next = 'Name it in quotes, from conf/, with no other wildcard than *: include "repos/*.conf".';
    refuseLine(origin, "names its files in a way that the import cannot follow", next);
  }
  let paths = ["conf"];
  for (const part of pattern.split("/")) {
    const found: string[] = [];
    for (const path of paths) {
      const names = part.includes("*") ? await namesMatching(join(top, path), part) : [part];
      found.push(...names.map((name) => join(path, name)));
    }
    paths = found;
  }
  const files: string[] = [];
  for (const path of paths) if ((await stat(join(top, path)).catch(() => null))?.isFile()) files.push(path);
  if (files.length === 0 && !pattern.includes("*")) {
    // The server may have this file outside the checkout, with rules that deny.
    refuseLine(origin, "names a file that is missing", "Copy it from the server's .gitolite/conf, or remove the line.");
  }
  const other = files.find((file) => !file.endsWith(".conf"));
  if (other) refuseLine(origin, `takes in ${printable(other)}, which gitolite refuses`, "End its name in .conf.");
  return files.sort(inPerlsOrder);
}

async function namesMatching(folder: string, pattern: string): Promise<string[]> {
  const names = await readdir(folder).catch((error: NodeJS.ErrnoException) => {
    if (error.code === "ENOENT" || error.code === "ENOTDIR") return [];
    throw error;
  });
  return names.filter((name) => matchesGlob(pattern, name) && (pattern.startsWith(".") || !name.startsWith(".")));
}

/** Perl's `glob` sorts without regard to case, and the order of the files is the order of their rules. */
function inPerlsOrder(a: string, b: string): number {
  const [first, second] = a.toLowerCase() === b.toLowerCase() ? [a, b] : [a.toLowerCase(), b.toLowerCase()];
  return first < second ? -1 : 1;
}
