/** Reads gitolite's users and their keys from keydir/. A key that did not work there is never imported. */
import { readdir, readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { groupBy } from "@coursegit/core/group-by";
import { parsePastedKey } from "@coursegit/core/keys/pasted-key";
import { ifMissing } from "@coursegit/repos/folders";
import { USER_NAME } from "./conf.ts";
import type { Report } from "./report.ts";

export interface Key {
  file: string;
  fingerprint: string;
  publicKey: string;
}

export interface KeydirUser {
  name: string;
  /** The first of their files. */
  file: string;
  keys: Key[];
}

export const KEY_LEFT_OUT = "the key is left out";

export async function readKeydir(checkout: string, report: Report): Promise<KeydirUser[]> {
  const users = new Map<string, KeydirUser>();
  const found: (Key & { user: KeydirUser })[] = [];
  for await (const file of keyFiles(checkout, "keydir", report)) {
    // `ann@laptop.pub` is ann's, but `ann@uni.example.pub` is the user ann@uni.example's.
    const name = basename(file).replace(/(@[^.]+)?\.pub$/, "");
    if (!USER_NAME.test(name) || name[0] === "@") {
      report.add({ file }, "gitolite takes no user of this name", KEY_LEFT_OUT);
      continue;
    }
    const user = users.get(name) ?? { name, file, keys: [] };
    users.set(name, user);
    const key = parseKeyFile((await readFile(join(checkout, file))).toString());
    if (typeof key === "string") report.add({ file }, key, KEY_LEFT_OUT);
    else found.push({ ...key, file, user });
  }

  for (const copies of groupBy(found, (key) => key.fingerprint).values()) {
    const [first] = copies;
    if (first && copies.every(({ user }) => user === first.user)) first.user.keys.push(first);
    else {
      // Sshd took the first, in an order that depended on the server's locale.
      const why = `several users have this key: ${copies.map(({ file }) => file).join(", ")}`;
      for (const { file } of copies) report.add({ file }, why, `${KEY_LEFT_OUT}. Keep only one of the files`);
    }
  }
  return [...users.values()];
}

async function* keyFiles(checkout: string, folder: string, report: Report): AsyncGenerator<string> {
  const entries = await readdir(join(checkout, folder), { withFileTypes: true }).catch(ifMissing([]));
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const file = join(folder, entry.name);
    if (entry.isDirectory()) yield* keyFiles(checkout, file, report);
    else if (entry.isFile() && entry.name.endsWith(".pub")) yield file;
    else if (!entry.name.startsWith(".")) {
      report.add({ file }, "gitolite reads only plain files that end in .pub", "it is left out");
    }
  }
}

/** The key, or why it is left out. `parsePastedKey` mends much that sshd refuses, so the form is checked first. */
function parseKeyFile(text: string): Omit<Key, "file"> | string {
  if (text.includes("\0")) return "it is UTF-16 or not text, which sshd cannot read";
  if (text.startsWith("\ufeff")) return "it starts with a byte order mark, so sshd refuses it";
  const key = parsePastedKey(text);
  if (key.kind === "refused") return key.why.replace(/\.$/, "");
  if (text.replace(/\n$/, "").includes("\n")) return "gitolite ignores a file of more than one line, even an empty one";
  const [type, base64] = text.replace(/^[ \t]+/, "").split(/[ \t\r\n]+/);
  if (type !== key.type || base64 !== key.base64) return "it is not a line as ssh-keygen writes it, so sshd refuses it";
  return { fingerprint: key.fingerprint, publicKey: key.line };
}
