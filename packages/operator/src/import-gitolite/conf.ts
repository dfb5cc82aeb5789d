/** Turns the lines of gitolite.conf into groups, rules and settings, as gitolite's Conf.pm and Conf/Store.pm do. */
import { type ConfLine, MASTER, refuseLine } from "./conf-lines.ts";
import type { Origin, Report } from "./report.ts";

// Gitolite's own grammar, from its Rc.pm. What is not a repository's name is a regular expression.
export const USER_NAME = /^@?[0-9a-zA-Z][-\w.@+]*$/;
export const REPO_NAME = /^@?[0-9a-zA-Z][-\w.@/+]*$/;
const PATTERN = /^@?[[0-9a-zA-Z][-\w.@/+\\^$|()[\]*?{},]*$/;
const RULE = /^(-|C|R|RW\+?(?:C?D?|D?C?)M?) (.* )?= (.+)/;

/** The roles of gitolite's default rc file. */
export const ROLES = ["CREATOR", "READERS", "WRITERS"];

export interface Rule {
  origin: Origin;
  /** `-`, `C`, `R`, or `RW` with its qualifiers. */
  permission: string;
  /** Regular expressions over full ref names. */
  refexes: string[];
  /** Users, groups and roles. */
  users: string[];
}

export interface Setting {
  origin: Origin;
  /** An `option` has the prefix `gitolite-options.`, as in gitolite. */
  key: string;
  value: string;
}

/** A `repo` line, and what follows it. */
export interface Block {
  origin: Origin;
  /** Names, patterns and groups. */
  repos: string[];
  rules: Rule[];
  settings: Setting[];
}

export interface Conf {
  /** Each group's members, and for each the subconf that first added it. */
  groups: Map<string, Map<string, string>>;
  blocks: Block[];
  /** The repository patterns of blocks and groups, compiled. */
  patterns: Map<string, RegExp>;
}

export function parseConf(lines: ConfLine[], report: Report): Conf {
  const conf: Conf = { groups: new Map(), blocks: [], patterns: new Map() };
  const groupsOfSubconfs = new Set<string>();
  let skipping = false;
  for (const line of lines) {
    if (line.text === "= begin template-data") {
      const instead = "what gitolite made of them is read from the repositories' folder";
      report.add(line, "coursegit has no templates", instead);
    }
    if (skipping || /^= begin (testconf|template-data)$/.test(line.text)) {
      skipping = line.text !== "= end";
      continue;
    }
    // A group that a subconf defines is its own, so that it cannot add people to a group of the main file.
    const own = (group: string): string => `@${line.subconf}.${group.slice(1)}`;
    const words = (text: string): string[] =>
      text.split(" ").flatMap((word) => (word[0] === "@" && groupsOfSubconfs.has(own(word)) ? own(word) : word || []));

    const [, group, members] = /^(@\S+) = (.*)/.exec(line.text) ?? [];
    const [, permission, refs = "", users = ""] = RULE.exec(line.text) ?? [];
    const block = conf.blocks.at(-1);
    if (group !== undefined && members !== undefined) {
      addToGroup(conf, line, line.subconf === MASTER ? group : own(group), words(members));
      if (line.subconf !== MASTER) groupsOfSubconfs.add(own(group));
    } else if (line.text.startsWith("repo ")) {
      conf.blocks.push({
        origin: line,
        repos: reposOf(conf, line, words(line.text).slice(1)),
        rules: [],
        settings: [],
      });
    } else if (permission !== undefined) {
      const rule = parseRule(conf, line, permission, words(refs), words(users));
      block?.rules.push(rule);
      block?.settings.push(...impliedOptions(rule));
    } else if (!/^@\S+ =$/.test(line.text)) {
      const setting = parseSetting(line);
      block?.settings.push(setting);
    }
  }
  return conf;
}

function checkWords(line: ConfLine, words: string[], grammar: RegExp): void {
  const bad = words.find((word) => !grammar.test(word));
  if (bad === undefined) return;
  const odd = /[^ -~]/u.exec(bad)?.[0].codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0");
  refuseLine(
    line,
    `holds ${odd ? `the character U+${odd}` : `the name ${bad}`}, which gitolite refuses`,
    "Correct it.",
  );
}

/** A group within a group, or among refexes, stands for the members that it has at that line. */
function expand({ groups }: Conf, line: ConfLine, words: string[]): string[] {
  return words.flatMap((word) => {
    if (word[0] !== "@" || word === "@all") return word;
    const members = groups.get(word);
    if (!members) refuseLine(line, "uses a group before it is defined, which gitolite refuses", "Define it above.");
    return [...members.keys()].sort();
  });
}

function addToGroup(conf: Conf, line: ConfLine, group: string, words: string[]): void {
  checkWords(line, [group], REPO_NAME);
  checkWords(line, words, PATTERN);
  const members = conf.groups.get(group) ?? new Map<string, string>();
  for (const member of expand(conf, line, words)) {
    if (!members.has(member)) members.set(member, line.subconf);
    compilePattern(conf, line, member);
  }
  conf.groups.set(group, members);
}

function compilePattern({ patterns }: Conf, line: ConfLine, name: string): void {
  if (!REPO_NAME.test(name)) patterns.set(name, wholeName(line, name));
}

/** Refuses what Perl and JavaScript read differently. Gitolite adds the anchors without parentheses, and so does this. */
function wholeName(line: ConfLine, pattern: string): RegExp {
  try {
    if (!/\\[^\WdDwWb]|\[\^?\]|\{,/.test(pattern)) return new RegExp(`^${pattern}$`);
  } catch {
    // Refused below.
  }
  refuseLine(line, `holds the pattern ${pattern}, which is broken or only Perl reads`, "Write it more plainly.");
}

/** A subconf may name only the repository of its own name, and those of the main file's group of that name. */
function reposOf(conf: Conf, line: ConfLine, words: string[]): string[] {
  const { subconf } = line;
  const handedOver = [...(conf.groups.get(`@${subconf}`) ?? [])].filter(([, addedBy]) => addedBy === MASTER);
  const mayName = (name: string): boolean =>
    subconf === MASTER ||
    name === subconf ||
    name === `@${subconf}` ||
    handedOver.some(([pattern]) => wholeName(line, pattern).test(name));
  const repos = words
    .flatMap((word) => (mayName(word) ? word : [...(conf.groups.get(word)?.keys() ?? [])].filter(mayName)))
    .map((name) => name.replace(/\.git$/, ""));
  checkWords(line, repos, PATTERN);
  for (const name of repos) compilePattern(conf, line, name);
  return repos;
}

function parseRule(conf: Conf, line: ConfLine, permission: string, refs: string[], users: string[]): Rule {
  const named = refs.map((ref) => ref.replace(/^NAME\//, "VREF/NAME/"));
  const refexes = expand(conf, line, named).map((ref) => (/^(refs|VREF)\//.test(ref) ? ref : `refs/heads/${ref}`));
  checkWords(line, refexes, PATTERN);
  checkWords(line, users, USER_NAME);
  return {
    origin: line,
    permission,
    refexes: refexes.length > 0 ? refexes : ["refs/.*"],
    users: users.map((user) => (ROLES.includes(user) ? `@${user}` : user)),
  };
}

const QUALIFIERS = { CREATE_IS_C: /RW.*C/, DELETE_IS_D: /D/, MERGE_CHECK: /M/ };

/** One rule with C, D or M changes what every other rule of its repositories means. */
function impliedOptions({ origin, permission }: Rule): Setting[] {
  return Object.entries(QUALIFIERS)
    .filter(([, qualifier]) => qualifier.test(permission))
    .map(([option]) => ({ origin, key: `gitolite-options.${option}`, value: "1" }));
}

function parseSetting(line: ConfLine): Setting {
  const text = line.text
    .replace(/^option (\S+ = \S)/, "config gitolite-options.$1")
    .replace(/^(desc|owner|category) = /, "config gitweb.$&");
  const [, key, value = ""] = /^config (.+?) =(?: (.*))?$/.exec(text) ?? [];
  if (key === undefined) {
    // Gitolite only warns. But the line may be a macro or a site's own syntax, and may deny something.
    checkWords(line, [line.text], /^[ -~]*$/);
    refuseLine(line, "is no group, repo line, rule or setting", "Correct or remove it. Write macros out in full.");
  }
  return { origin: line, key, value: value.replace(/^['"](.*)["']$/, "$1") };
}

/** The repositories that gitolite makes for this configuration, each with the first line that names it. */
export function namedRepos({ blocks, groups }: Conf): Map<string, Origin> {
  const named = new Map<string, Origin>();
  for (const { repos, rules, settings, origin } of blocks) {
    if (rules.length + settings.length === 0) continue;
    for (const name of repos.flatMap((repo) => [repo, ...(groups.get(repo)?.keys() ?? [])])) {
      if (REPO_NAME.test(name) && !/^@|EXTCMD\//.test(name) && !named.has(name)) named.set(name, origin);
    }
  }
  return named;
}
