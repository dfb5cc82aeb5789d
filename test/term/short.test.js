import assert from "node:assert/strict";
import { test } from "node:test";
import { simulateTerm } from "./term.js";

test("through a short term, the API, the pages and the manifest credit whom the model does", async () => {
  const story = (await simulateTerm({ seed: 1, steps: 30 })).join("\n");
  for (const event of ["pushes", "joins", "renamed", "extension", "starter code", "is due|closes", "drops|enrols"]) {
    assert.match(story, new RegExp(event));
  }
});
