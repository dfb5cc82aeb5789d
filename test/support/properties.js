// Every property test runs through `check`, so that a fuzz run can give the same properties more runs and another seed.
import { appendFileSync } from "node:fs";
import fc from "fast-check";

const { FUZZ_SEED, FUZZ_RUNS, FUZZ_SECONDS, FUZZ_REPORT } = process.env;

/** Takes what `fc.property` or `fc.asyncProperty` makes. FUZZ_SECONDS bounds each property. */
export function check(property, runs = 300) {
  const outcome = fc.check(property, {
    seed: Number(FUZZ_SEED ?? 1),
    numRuns: Number(FUZZ_RUNS ?? (FUZZ_SECONDS ? Number.MAX_SAFE_INTEGER : runs)),
    ...(FUZZ_SECONDS && { interruptAfterTimeLimit: Number(FUZZ_SECONDS) * 1000 }),
  });
  return outcome instanceof Promise ? outcome.then(conclude) : conclude(outcome);
}

function conclude(outcome) {
  if (FUZZ_REPORT) appendFileSync(FUZZ_REPORT, `${outcome.numRuns}\n`);
  if (outcome.failed) throw new Error(fc.defaultReportMessage(outcome), { cause: outcome.errorInstance });
}

const TROUBLE = [..."/\\.-_~'\"`$;&|*?%@:=+ \t\r\n\0\x1b\x7f\u00a0\u212a\ufeff\ud800é", "..", ".git", "%2e", "%2f"];

/** Text glued from a grammar's own pieces and troublesome characters: random text would never get past a parser's first check. */
export function textFrom(...pieces) {
  const piece = fc.oneof(
    { arbitrary: fc.constantFrom(...pieces), weight: 8 },
    { arbitrary: fc.constantFrom(...TROUBLE), weight: 2 },
    fc.string({ unit: "binary", maxLength: 3 }),
  );
  return fc.array(piece, { maxLength: 10 }).map((parts) => parts.join(""));
}

/** A valid text with up to three places changed. */
export function damaged(valid) {
  const edit = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom("", "A", "0", ...TROUBLE));
  return fc.tuple(valid, fc.array(edit, { maxLength: 3 })).map(([original, edits]) =>
    edits.reduce((text, [place, length, insert]) => {
      const at = place % (text.length + 1);
      return text.slice(0, at) + insert + text.slice(at + length);
    }, original),
  );
}

const segment = fc.stringMatching(/^[a-z0-9_][a-z0-9._+-]{0,11}$/).filter((name) => !/^api$|\.git$/.test(name));
export const repoPath = fc.array(segment, { minLength: 1, maxLength: 4 }).map((segments) => segments.join("/"));
export const instant = fc.date({ min: new Date("2020-01-01Z"), max: new Date("2035-01-01Z"), noInvalidDate: true });
export const zone = fc.constantFrom(
  ...["UTC", "Europe/Prague", "America/New_York", "America/Santiago", "Australia/Lord_Howe", "Asia/Kathmandu"],
);
