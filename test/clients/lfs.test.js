import assert from "node:assert/strict";
import { checkedOut, largeFile, lfsClient, TRACK_BIN } from "../support/lfs.js";
import { succeeded } from "../support/processes.js";
import { onBothTransports, useStack } from "../support/stack.js";

const stack = await useStack();

onBothTransports("git-lfs pushes a file, and a clone gets it", async (via) => {
  const { ann, task } = await stack.classroom();
  const git = lfsClient(stack, via, ann);
  const file = largeFile(3_000_000);
  const work = await git.init(task.path);
  await work.commit({ ...TRACK_BIN, "a.bin": file.bytes });
  succeeded(await work.push());
  const copy = await git.clone(task.path);
  assert.equal(`${await copy.must("show", "HEAD:a.bin")}\n`, file.pointer);
  assert.ok(checkedOut(copy, "a.bin").equals(file.bytes));
});
