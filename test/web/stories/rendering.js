// What a page may cost. The worker is found as the service's child.
import assert from "node:assert/strict";
import { join } from "node:path";
import { DIST } from "@coursegit/gate/process/installation";
import { openRenderer } from "@coursegit/portal/viewer/render/renderer";
import { run, succeeded, until } from "../../support/processes.js";
import { advertisement, basic, rawRequest } from "../../support/raw-http.js";
import { SLOW_TO_HIGHLIGHT } from "../samples.js";
import { stack, story } from "../shared-stack.js";
import { signedIn } from "../visitor.js";

const { ann, task } = await stack.classroom();
const work = await ann.via("https").init(task.path);
await work.commit({
  "fine.c": "int a;\n",
  "other.c": "int b;\n",
  "slow.c": SLOW_TO_HIGHLIGHT,
  "markup.unknown": "<b>\n",
  "hidden.txt": "\x01".repeat(2_000_000),
  "quotes.txt": `${'"'.repeat(99)}\n`.repeat(20_000),
  "README.md": `[a]: ${"b".repeat(50_000)}\n\n${"[a]".repeat(100)}`,
});
succeeded(await work.push());
const browser = await signedIn(stack, ann);
const show = (query) => browser.open(`/${task.path}?${query}`);

async function workerOf(parent) {
  const { stdout } = await run("ps", ["-o", "pid=,args=", "--ppid", String(parent)]);
  return Number(/(\d+) .*render-worker/.exec(stdout)?.[1]) || null;
}

story("git is let in while a page waits for the worker, and a lost worker costs only the colours", async () => {
  assert.match((await show("path=fine.c")).html, /hljs-type/);
  const worker = await workerOf(stack.parts.portal.pid);
  process.kill(worker, "SIGSTOP");
  const waiting = show("path=other.c");
  succeeded(await ann.via("https").lsRemote(task.path));
  await run("kill", ["-KILL", String(worker)]);
  assert.match((await waiting).text, /1 int b;/);
  assert.match((await show("path=fine.c")).html, /hljs-type/);
});

story(
  "a file that the highlighter cannot finish is shown plain, while git's requests go on being answered",
  async () => {
    const slow = show("path=slow.c");
    for (let count = 0; count < 3; count++) {
      const { status } = await rawRequest(stack, advertisement(task.path), { headers: basic(ann.login, ann.token) });
      assert.equal(status, 200);
    }
    const page = await slow;
    assert.match(page.html, /<tr id="L34">.*<td>aaa/);
    assert.doesNotMatch(page.html, /hljs-/);
  },
);

story("plain text is escaped, in a file and in its blame", async () => {
  for (const view of ["files", "blame"])
    assert.match((await show(`view=${view}&path=markup.unknown`)).html, /<td>&lt;b&gt;<\/td>/);
});

story("no file makes a page larger than 4 MB", async () => {
  for (const query of ["", "path=hidden.txt", "path=quotes.txt", "view=blame&path=quotes.txt", "view=commit"]) {
    assert.ok((await show(query)).bytes.length < 4_000_000, query);
  }
});

story("no worker starts until it is needed, an idle one goes away, and the next page starts another", async () => {
  const render = openRenderer(join(DIST, "render-worker.cjs"), console, 0.01);
  assert.equal(await workerOf(process.pid), null);
  for (const text of ["int a;", "int b;"]) {
    assert.match(await render({ kind: "code", name: "a.c", text }), /hljs-type/);
    await until("the worker to end", async () => (await workerOf(process.pid)) === null);
  }
});
