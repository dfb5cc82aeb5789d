import assert from "node:assert/strict";
import { test } from "node:test";
import { matchesGlob } from "@coursegit/core/globs";
import { isRefName } from "@coursegit/core/refs";
import { chance } from "../../../../test/support/chance.js";
import { globsOf } from "./refex.ts";

test("the usual refexes become exact globs", () => {
  for (const [refex, ...globs] of [
    ["refs/.*", "refs/*"],
    ["refs/heads/main", "refs/heads/main*"],
    ["refs/heads/main$", "refs/heads/main"],
    ["refs/heads/dev/..*", "refs/heads/dev/*"],
    ["refs/heads/(main|dev)$", "refs/heads/main", "refs/heads/dev"],
    ["refs/heads/main|dev", "refs/heads/main*", "refs/*dev*"],
    ["refs/tags/v[12]\\.0", "refs/tags/v1.0*", "refs/tags/v2.0*"],
    ["refs/heads/own/%/", "refs/heads/own/{login}/*"],
  ])
    assert.deepEqual(globsOf(refex), { fewer: globs, more: globs, exact: true }, refex);
});

test("for any refex, the one set of globs matches no more refs, and the other no fewer", () => {
  const below = chance(13, "refex");
  const some = (pieces, most) => Array.from({ length: below(most + 1) }, () => pieces[below(pieces.length)]).join("");
  const PIECES = "a b 1 / s/ refs/ . .* .+ \\. \\d \\w [ab] [^a] (a|b1) (a|) (^r|b$) | $ ^ ? * + {2}".split(" ");
  const refs = Array.from({ length: 150 }, () => `refs/heads/${some([..."aab1/.s"], 5)}`).filter(isRefName);
  let exactOnes = 0;
  for (let round = 0; round < 1000; round++) {
    const refex = `refs/heads/${some(PIECES, 5)}`;
    if (/[?*+}|^$][?*+{]/.test(refex)) continue;
    const regex = new RegExp(`^${refex}`);
    const { fewer, more, exact } = globsOf(refex);
    for (const ref of refs) {
      const [low, high] = [fewer, more].map((globs) => globs.some((glob) => matchesGlob(glob, ref)));
      const truth = regex.test(ref);
      if (exact ? low !== truth || high !== truth : low > truth || high < truth) assert.fail(`${refex} on ${ref}`);
    }
    if (exact) exactOnes++;
  }
  assert.ok(exactOnes > 250);
});
