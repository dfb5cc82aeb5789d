/** Reads the output of `nginx -T`. nginx has accepted it already, so this need not find mistakes. */
import { dirname, resolve } from "node:path";

export interface Block {
  name: string;
  args: string[];
  parent?: Block;
  /** With each `include` replaced by what it names. */
  children: Block[];
}

const TOKEN = /#.*|"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'|([;{}])|((?:\$\{|\\.|[^\s;{\\])+)/g;

export function parseNginxDump(dump: string): Block {
  const [, ...parts] = dump.split(/^# configuration file (.+):$/m);
  const files = parts.flatMap((path, index) => (index % 2 === 0 ? [{ path, text: parts[index + 1] ?? "" }] : []));
  const base = dirname(files[0]?.path ?? "/");

  function read(text: string, into: Block): void {
    let [block, words] = [into, [] as string[]];
    for (const [, double, single, mark, bare] of text.matchAll(TOKEN)) {
      const word = double ?? single ?? bare;
      if (word !== undefined) words.push(word);
      if (!mark) continue;
      const [name = "", ...args] = words;
      words = [];
      if (mark === "}") block = block.parent ?? block;
      else if (name === "include") {
        const pattern = globPattern(resolve(base, args[0] ?? ""));
        for (const file of files) if (pattern.test(resolve(file.path))) read(file.text, block);
      } else {
        const child = { name, args, parent: block, children: [] };
        block.children.push(child);
        if (mark === "{") block = child;
      }
    }
  }

  const main = { name: "main", args: [], children: [] };
  read(files[0]?.text ?? "", main);
  return main;
}

function globPattern(glob: string): RegExp {
  const escaped = glob.replace(/[.+^$(){}|\\]/g, "\\$&");
  return new RegExp(`^${escaped.replaceAll("*", "[^/]*").replaceAll("?", "[^/]")}$`);
}

export function descendants(block: Block): Block[] {
  return block.children.flatMap((child) => [child, ...descendants(child)]);
}

/** A directive's values, from the nearest level that has any: that is how nginx inherits. */
export function inEffect(block: Block | undefined, name: string): string[] {
  if (!block) return [];
  const own = block.children.filter((child) => child.name === name).map(({ args }) => args.join(" "));
  return own.length > 0 ? own : inEffect(block.parent, name);
}
