/** Reads and validates the settings file. The environment overrides it. docs/operators/settings.md lists every key. */
import { accessSync, constants, existsSync, readFileSync } from "node:fs";
import { UsageError } from "@coursegit/core/command-failure";
import type { Settings } from "@coursegit/core/settings";
import { settingsSchema } from "@coursegit/core/settings-schema";
import * as z from "zod";

export const LOCAL_DIR = ".coursegit";
const SYSTEM_FILE = "/etc/coursegit/settings.json";
/** Only root can read the system's file. The git account reads the copy that was rendered for it. */
const DEFAULT_FILES = [SYSTEM_FILE, "/etc/coursegit/git.json", `${LOCAL_DIR}/settings.json`];
/** Variables of the command itself, which are not settings. */
const OTHER_VARIABLES = ["COURSEGIT_SETTINGS", "COURSEGIT_URL", "COURSEGIT_TOKEN", "COURSEGIT_CA_FILE"];

type Tree = Record<string, unknown>;

export function loadSettings(file: string | undefined, env = process.env): Settings {
  const chosen = file ?? env.COURSEGIT_SETTINGS ?? DEFAULT_FILES.find(isReadable) ?? DEFAULT_FILES.find(existsSync);
  if (!chosen) throw new UsageError(`There is no ${SYSTEM_FILE}. Name a settings file with --settings.`);
  const tree = readSettingsFile(chosen);
  applyEnvironment(tree, env);
  const result = settingsSchema.safeParse(tree);
  if (result.success) return result.data;
  const faults = result.error.issues.map(
    ({ path, message }) => `  ${path.length > 0 ? `${path.join(".")}: ` : ""}${message}`,
  );
  throw new UsageError([`The settings in ${chosen}, with the environment's, are wrong:`, ...faults].join("\n"));
}

function isReadable(file: string): boolean {
  try {
    accessSync(file, constants.R_OK);
    return true;
  } catch {
    return false;
  }
}

export function readSettingsFile(file: string): Tree {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    throw new UsageError(`The settings file cannot be read: ${(error as Error).message}`);
  }
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new UsageError(`${file} is not UTF-8 text. Save it as UTF-8.`);
  }
  try {
    const tree = JSON.parse(text);
    if (tree?.constructor === Object) return tree;
  } catch (error) {
    // The parser's own message quotes the text around the fault, which may be a password.
    const [, position] = /at position (\d+)/.exec((error as Error).message) ?? [];
    const where = position ? ` near line ${text.slice(0, Number(position)).split("\n").length}` : "";
    throw new UsageError(`${file} is not JSON${where}. Look for a comment, a stray comma or a curly quote.`);
  }
  throw new UsageError(`${file} must hold one JSON object.`);
}

/** `database.timeoutSeconds` is COURSEGIT_DATABASE_TIMEOUT_SECONDS. A value that is not text is written as JSON. */
function applyEnvironment(tree: Tree, env: NodeJS.ProcessEnv): void {
  const known = new Map(leaves(settingsSchema, []).map((leaf) => [variableOf(leaf.keys), leaf]));
  for (const [name, value = ""] of Object.entries(env)) {
    if (!name.startsWith("COURSEGIT_") || OTHER_VARIABLES.includes(name)) continue;
    const leaf = known.get(name);
    if (!leaf) throw new UsageError(`The environment sets ${name}, which is not a setting.`);
    let parent = tree;
    for (const key of leaf.keys.slice(0, -1)) {
      parent[key] = { ...(parent[key] as Tree) };
      parent = parent[key] as Tree;
    }
    parent[leaf.keys.at(-1) ?? ""] = leaf.isText ? value : parseJson(name, value);
  }
}

function variableOf(keys: string[]): string {
  return `COURSEGIT_${keys.join("_").replace(/[A-Z]/g, "_$&").toUpperCase()}`;
}

function leaves(node: z.ZodType, keys: string[]): { keys: string[]; isText: boolean }[] {
  if ("innerType" in node.def) return leaves(node.def.innerType as z.ZodType, keys);
  if (!(node instanceof z.ZodObject)) return [{ keys, isText: node.type === "string" || node.type === "enum" }];
  return Object.entries(node.shape).flatMap(([key, child]) => leaves(child, [...keys, key]));
}

function parseJson(name: string, value: string): unknown {
  try {
    return JSON.parse(value);
  } catch {
    throw new UsageError(`${name} must be JSON, such as true, 30 or ["a", "b"].`);
  }
}
