// Git LFS with the real git-lfs. test/lfs/transfer.test.js has what git-lfs itself would never send.
import assert from "node:assert/strict";
import { test } from "node:test";
import { computer } from "../printed/computer.js";
import { examples } from "../printed/excerpts.js";
import { checkedOut, largeFile, lfsApi, lfsClient, TRACK_BIN } from "../support/lfs.js";
import { refused, run, succeeded } from "../support/processes.js";
import { minutesFromNow } from "../support/provision.js";
import { onBothTransports, useStack } from "../support/stack.js";

const stack = await useStack();

test("the students' guide hands a video in with a password, and a clone over SSH gets it", async () => {
  const ann = await stack.user("ann", { password: "correct horse" });
  const task = await (await stack.course({ students: [ann] })).task();
  const video = largeFile(3_000_000);
  const laptop = computer(stack, { login: ann.login, password: ann.password });
  await laptop.must(`git clone ${stack.https.replace("//", `//${ann.login}@`)}/${task.path}.git work
    git config --global user.name Ann; git config --global user.email ${ann.email}`);
  laptop.write("work/demo.mp4", video.bytes);
  const [commands] = examples(stack, "docs/students/README.md", "Large files");
  assert.match((await laptop.must(commands, { folder: "work" })).stderr, /Saved in/);
  assert.deepEqual(await stack.sql("SELECT 1 FROM password_failures"), []);

  const copy = await lfsClient(stack, "ssh", ann).clone(task.path);
  assert.equal(`${await copy.must("show", "HEAD:demo.mp4")}\n`, video.pointer);
  assert.ok(checkedOut(copy, "demo.mp4").equals(video.bytes));
});

onBothTransports("git-lfs prints each refusal, and its advice leads to a push that works", async (via) => {
  const { ann, task } = await stack.classroom({ maxFileBytes: 5000 });
  const git = lfsClient(stack, via, ann);
  const [fits, tooLarge] = [largeFile(5000), largeFile(6000)];
  const work = await git.init(task.path);
  const paste = (script) => run("sh", ["-ec", script], { cwd: work.dir, env: git.env });
  await work.commit({ ...TRACK_BIN, "fits.bin": fits.bytes, "huge.bin": tooLarge.bytes });

  const first = refused(await work.push(), /large file \w{10} is 6 kB, over the limit of 5 kB/);
  const second = refused(await paste(/run: (.*)/.exec(first.stderr)[1]), /huge\.bin is 6 kB/);
  succeeded(await paste(second.stderr.match(/(?<=^remote: {3})\S.*/gm).join("\n")));
  succeeded(await work.push());
  assert.ok((await lfsApi(stack, task.path, ann.token).download(fits)).bytes.equals(fits.bytes));

  await task.set({ closesAt: minutesFromNow(-1) });
  await work.commit({ "late.bin": largeFile().bytes });
  refused(await work.push(), /closed on .* This push was not saved.\n.*Ask your instructor for an extension/);
});

test("anyone clones a public repository's files, and git works on while the portal is down", async () => {
  const ann = await stack.user("ann");
  const { path } = await stack.repo({ writers: [ann], public: true });
  const file = largeFile();
  const work = await lfsClient(stack, "https", ann).init(path);
  await work.commit({ ...TRACK_BIN, "data.bin": file.bytes });
  succeeded(await work.push());
  assert.ok(checkedOut(await lfsClient(stack, "https").clone(path), "data.bin").equals(file.bytes));

  await stack.without("portal", async () => {
    await work.commit({ "notes.txt": "no large file" });
    succeeded(await work.push());
    const { status, body } = await lfsApi(stack, path, ann.token).batch("upload", [largeFile()]);
    assert.deepEqual([status, /cannot take or send large files just now/.test(body.message)], [503, true]);
  });
});
