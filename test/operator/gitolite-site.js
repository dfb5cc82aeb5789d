// Configurations for gitolite: one that uses every feature, and random ones.
import { chance } from "../support/chance.js";

export const KEY_FILES = {
  ann: ["ann@laptop.pub", "staff/desk/ann.pub"],
  bob: ["bob.pub"],
  Cy: ["Cy.pub"],
  "dee@uni.example": ["dee@uni.example.pub", "dee@uni.example@home.pub"],
  eve: ["students/eve.pub"],
};

export const REFS = [
  ...[
    "master",
    "master2",
    "dev/x",
    "old-dev",
    "own/ann/x",
    "own/Cy/x",
    "own/cy/x",
    "own/dee@uni.example/x",
    "r1x0",
  ].map((branch) => `refs/heads/${branch}`),
  "refs/tags/v1.0",
];

/** Only the repositories under lossy/ have rules that cannot be expressed. */
export const VARIED = {
  "gitolite.conf": `# A department
@staff = ann
@early = @staff Cy     # has only those who are staff by now
@staff = bob
@students = eve dee@uni.example
@nobody = @all
@stable = master$ refs/tags/v[0-9]
@tools = tools/Grader qualifiers
@lab = lab/..*

repo gitolite-admin
    RW+ = ann
repo secret
    - = @students
    option deny-rules = 1
repo @tools
    RW @stable = @early
    - @stable = @all
repo tools/Grader
    RW+ own/USER/ = @all
    RW+ = @staff @nobody
    RW master2|dev = eve
    option writer-is-owner = "1" # a comment
repo qualifiers
    RWC dev/ = @students
    RW+D = bob
    RW+ = Cy
include "more/*.conf"
subconf "lab.conf"
repo notes/CREATOR/[a-z]+
    C = @all
    RW+ = CREATOR
    - master = WRITERS
    RW = WRITERS
    R = READERS
repo lossy/refex
    - r1.0 = bob
    RW+ [a-z]+$ = eve
    RW+ = bob
    R = daemon
repo lossy/files
    RW+ = @staff Cy
    RW+ VREF/NAME/ = ann
    - NAME/Makefile = @staff
    - VREF/lock = @all
    option mirror.copies = backup
repo lossy/merges
    RW+M = ann
    - dev/ = @ldap
    RW+ = bob
repo @all
    R = @students
`,
  "more/a.conf": "repo secret\n    - dev/ = Cy\n    RW = Cy\n",
  "more/B.conf": "repo secret\n    RW+ dev/ = Cy bob\n    - = ann\n    RW+ = ann\n",
  "lab.conf": "@staff = Cy\nrepo lab/one secret\n    RW+ = @staff\n",
};

export function randomConf(seed) {
  const below = chance(seed, "gitolite.conf");
  const one = (choices) => choices[below(choices.length)];
  const some = (choices) => Array.from({ length: 1 + below(2) }, () => one(choices)).join(" ");
  const names = Object.keys(KEY_FILES);
  const [a, b, repoGroup] = ["a", "b", "repos"].map((group) => `@${group}${seed}`);
  const repos = [1, 2, 3].map((number) => `random${seed}/r${number}`);
  const lines = [`${a} = ${some(names)}`, `${b} = ${a} ${one(names)}`, `${a} = ${one(names)}`];
  lines.push(`${repoGroup} = ${some(repos)}`);
  const refexes = ["", "", "", "master", "master$", "dev/", "own/USER/", "refs/tags/", "(master|dev)", "x$|dev"];
  if (seed % 3 === 0) refexes.push("r1.0", "master\\d*$", "own/[a-z]+/");
  for (const block of [...repos, repoGroup, `random${seed}/r[12]`, one(repos)]) {
    lines.push(`repo ${block}`);
    for (let rules = 1 + below(4); rules > 0; rules--) {
      const permission = one(["-", "-", "-", "R", "RW", "RW", "RW", "RW+", "RW+", "RW+", "RWC", "RW+D"]);
      lines.push(`${permission} ${permission === "R" ? "" : some(refexes)} = ${some([...names, a, b, "@all"])}`);
    }
    if (below(4) === 0) lines.push(`option deny-rules = ${one([1, 1, 0])}`);
  }
  return `${lines.join("\n")}\n`;
}
