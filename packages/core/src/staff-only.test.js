import assert from "node:assert/strict";
import { test } from "node:test";
import { isNamedLikeSolution, staffOnlyAmong } from "./staff-only.ts";

const withheld = (patterns, paths) => paths.filter(staffOnlyAmong(patterns, paths));

test("a folder around the files exposes none", () => {
  const paths = ["main.c", "answer.c", "tests/hidden/t.py", "tests/hidden/README", "tests/open.py", "lib/answer.c"];
  const patterns = "# a/b\r\ntests/hidden/*\r\n!tests/hidden/README\r\n./answer.c";
  for (const folder of ["", "hw/", "2027/hw/"]) {
    const wrapped = paths.map((path) => folder + path);
    assert.deepEqual(withheld(patterns, wrapped), [`${folder}answer.c`, `${folder}tests/hidden/t.py`]);
  }
  assert.deepEqual(withheld("tests/hidden/", ["a", "hw/tests/hidden/t"]), ["hw/tests/hidden/t"]);
  assert.deepEqual(withheld("/src/*.c", ["src/a.c", "given/src/a.c"]), ["src/a.c"]);
  assert.deepEqual(withheld("*.py\n!tests/a.py", ["tests/a.py", "x/tests/a.py"]), ["x/tests/a.py"]);
});

test("solutions are known by whole words of their names", () => {
  const likely =
    "Solutions/a.c hw1_sol.py ListSolution.java Musterlösung.pdf corrigé/a answers2.txt tests/hidden/t 答案.c";
  const others = "resolution.c solver.py console.c token.sol App.sln hidden_layer.py tests/open.py";
  assert.deepEqual(`${likely} ${others}`.split(" ").filter(isNamedLikeSolution), likely.split(" "));
});
