import assert from "node:assert/strict";
import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { run, succeeded } from "../../support/processes.js";
import { PNG } from "../samples.js";
import { stack, story } from "../shared-stack.js";
import { assertRefused, linkOf, signedIn, visitor } from "../visitor.js";

const { ann, bob, teacher, course, task } = await stack.classroom();
const work = await ann.via("https").init(task.path);
writeFileSync(
  Buffer.concat([Buffer.from(`${work.dir}/caf`), Buffer.from([0xe9]), Buffer.from(".txt")]),
  "Latin name\n",
);
symlinkSync("/etc/passwd", join(work.dir, "link"));
const first = await work.commit(
  {
    "README.md": "# Lines\n\nSee [the code](src/main.c#L2) and ![a plot](plot.png).\n",
    "src/main.c": "int a;\r\nint b;\r\n",
    "plot.png": PNG,
    "a.out": Buffer.from([127, 0, 1, 255]),
    "huge.txt": "a line of the output\n".repeat(50_000),
    "windows.txt": Buffer.from("\ufeffFrom PowerShell\r\n", "utf16le"),
    "notepad.txt": Buffer.from("\ufeffFrom Notepad\r\n", "utf16le").swap16(),
    "info/refs": "not git's\n",
    "a+b &c=d%41#?.txt": "awkward\n",
    "photo\u202egnp\n.exe": "if (admin\u202e) {}\n",
  },
  "Start",
);
await work.must("tag", "-a", "v1", "-m", "First");
const second = await work.commit(
  { "src/main.c": "int a;\r\nint c;\r\n", "z.txt": "-- end\n" },
  "Rename b\n\nIt was unclear.",
);
succeeded(await work.push("main", "v1", "main:refs/heads/try/it"));
const browser = await signedIn(stack, ann);
const top = await browser.open(`/${task.path}.git`);

story("the clone URL shows the files and the README, however it is spelt", async () => {
  assert.match(top.html, /<h1 id="md-lines">Lines<\/h1>/);
  for (const path of [task.path, `${task.path.toUpperCase()}.git/`, `${task.path}/${ann.login}.git`]) {
    assert.match((await browser.open(`/${path}`)).text, /Rename b.* info\/ src\/ README.md/s);
  }
  const file = await browser.follow(top, "the code");
  assert.match(
    file.html,
    /<tr id="L2"><td class="n"><a href="#L2">2<\/a><\/td><td><span class="hljs-type">int<\/span> c;<\/td>/,
  );
  assert.equal((await browser.follow(file, "Raw")).html, "int a;\r\nint c;\r\n");
  const image = await browser.open(/<img src="(.*?)"/.exec(top.html)[1].replaceAll("&amp;", "&"));
  assert.deepEqual([image.bytes, image.headers.get("content-type")], [PNG, "image/png"]);
  assert.match(image.headers.get("content-security-policy"), /^sandbox; default-src 'none'/);
});

story("binary, huge, linked and oddly named files are all shown for what they are", async () => {
  for (const [name, shown] of Object.entries({
    "a.out": /binary file/,
    "huge.txt": /too long to show in full.* 5000 a line of the output *$/s,
    link: /symbolic link to \/etc\/passwd/,
    "windows.txt": /1 From PowerShell/,
    "notepad.txt": /1 From Notepad/,
    "caf\\xE9.txt": /Latin name/,
    "a+b &c=d%41#?.txt": /awkward/,
    "photo⟨U+202E⟩gnp⟨U+000A⟩.exe": /admin⟨U\+202E⟩/,
  })) {
    assert.match((await browser.follow(top, name)).text, shown);
  }
  assert.match((await browser.follow(await browser.follow(top, "info/"), "refs")).text, /not git's/);
  assert.equal((await browser.open(`/${task.path}?view=raw&path=huge.txt`)).bytes.length, 1_050_000);
});

story("the log leads to a commit's diff, and blame to the commit of each line", async () => {
  const log = await browser.follow(top, "Commits");
  const { text } = await browser.follow(log, "Rename b");
  assert.match(
    text,
    /It was unclear.*src\/main.c modified \+1 −1.* 1 1 int a; 2 -int b; 2 \+int c; z.txt added .* 1 \+-- end/s,
  );
  const large = await browser.follow(log, "Start");
  assert.match(large.text, /too large to show in full.*a.out added \(binary/s);
  assert.match((await browser.follow(large, "Patch")).html, /\+int b;/);
  const blame = await browser.open(`/${task.path}?view=blame&path=src/main.c`);
  assert.match(
    blame.text,
    new RegExp(`${first.slice(0, 7)} Sample: Start 1 int a; ${second.slice(0, 7)} Sample: Rename b 2 int c;`),
  );
  assert.doesNotMatch((await browser.open(`/${task.path}?view=log&path=plot.png`)).text, /Rename b/);
});

story("branches and tags can be browsed and downloaded", async () => {
  const refs = await browser.follow(top, "Branches and tags");
  assert.match(refs.text, /Branches main Default.*try\/it.*Tags v1/s);
  const tagged = await browser.follow(refs, "v1");
  assert.match((await browser.follow(tagged, "the code")).text, /int b;/);
  for (const [format, program, args] of [
    ["zip", "unzip", ["-p"]],
    ["tar.gz", "tar", ["--wildcards", "-xzOf"]],
  ]) {
    const file = join(stack.scratch, `work.${format}`);
    writeFileSync(file, (await browser.follow(tagged, format)).bytes);
    assert.equal(succeeded(await run(program, [...args, file, "*/src/main.c"])).stdout, "int a;\r\nint b;\r\n");
  }
});

story("a HEAD request, or a download that is dropped, keeps no place from other downloads", async () => {
  const path = `/${task.path}?view=raw&path=huge.txt`;
  for (let count = 0; count < 17; count++) {
    assert.equal((await browser.request(path, { method: "HEAD" })).status, 200);
    await (await fetch(stack.http + path, { headers: { cookie: browser.cookie } })).body.cancel();
  }
  await browser.open(path);
});

story("a wrong address gets a clear page", async () => {
  for (const [query, status, why] of [
    ["path=nothing", 404, /There is no nothing/],
    ["path=../config", 400, /No file can have this path/],
    ["ref=--output=x", 404, /no branch, tag or commit/],
    ["view=constructor", 404, /no such page/],
    ["view=raw&path=src", 400, /not a file/],
    ["view=log&cursor=x", 400, /cursor/],
    ["view=archive&format=--exec", 400, /zip or tar.gz/],
    ["view=blame&path=caf%E9.txt", 400, /not UTF-8/],
  ]) {
    assertRefused(await browser.get(`/${task.path}.git?${query}`), status, why);
  }
});

story(
  "every view is hidden from a classmate as a missing repository is, and a public one needs no sign-in",
  async () => {
    const [classmate, nobody] = [await signedIn(stack, bob), visitor(stack)];
    const views = ["files", "source", "raw", "blame", "log", "commit", "patch", "archive", "refs", "pushes"];
    const paths = views.map((view) => `/${task.path}/${ann.login}.git?view=${view}&path=z.txt`);
    for (const path of [...paths, `/${task.path}/nobody.git`]) {
      assertRefused(await classmate.get(path), 404, /There is no repository/);
      assert.match((await nobody.get(path)).path, /^\/-\/sign-in\?next=/);
    }
    const { id } = await stack.repoOf(task, ann);
    await stack.update("repos", id, { public: true });
    for (const path of paths) assert.equal((await nobody.request(path)).status, 200, path);
    assert.equal((await stack.api("GET", `/audit?repo=${id}&actor=${bob.login}`)).body.items.length, views.length);
  },
);

story(
  "the push timeline goes by the server's clock, and work that was forced away still opens as of the deadline",
  async () => {
    const own = await course.task();
    assert.match(
      (await browser.open(`/${own.path}`)).text,
      /Nothing has been pushed to main yet.*git clone .*git push origin HEAD/s,
    );
    const tree = await ann.via("https").init(own.path);
    const onTime = await tree.commit({ "answer.txt": "in time" });
    succeeded(await tree.push());
    await own.set({ dueAt: new Date() });
    await tree.must("commit", "--amend", "-m", "Backdated", "--date", "2001-01-01T00:00Z");
    succeeded(await tree.push("+main"));

    const staff = await signedIn(stack, teacher);
    const timeline = await staff.open(`/${own.path}/${ann.login}?view=pushes`);
    assert.match(timeline.text, /Late \w+ main forced to .* On time \w+ main created at/s);
    assert.doesNotMatch(timeline.text, / 2001 at/);
    const then = await staff.follow(await staff.open(`/-/staff/${own.path}`), onTime.slice(0, 7));
    assert.match(then.text, new RegExp(`as of ${onTime.slice(0, 7)}`));
    assert.match((await staff.open(linkOf(then, "answer.txt"))).text, /in time/);
    await stack.api("PUT", `${own.api}/extensions/${ann.login}`, { days: 1 });
    assert.doesNotMatch((await staff.open(timeline.path)).text, /Late/);
  },
);

story("looking at a student's page shows new starter code, and does not make their first push fail", async () => {
  const own = await course.task();
  const tree = await bob.via("https").clone(own.path);
  await tree.commit();
  await teacher.via("https").push(own.path, { "starter.c": "" });
  await stack.publish(own);
  for (const person of [teacher, bob]) {
    assert.match((await (await signedIn(stack, person)).open(`/${own.path}/${bob.login}`)).text, /starter\.c/);
  }
  const { id } = await stack.repoOf(own, bob);
  assert.equal(
    (await stack.api("GET", `/content/file?repo=${id}&file=starter.c`, undefined, teacher.token)).status,
    200,
  );
  succeeded(await tree.push());
});
