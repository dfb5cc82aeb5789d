// Trials of the web pages.
import assert from "node:assert/strict";
import { succeeded } from "../support/processes.js";
import { signedIn, visitor } from "../web/visitor.js";
import { answers, letters, many } from "./answers.js";

/** Pushes the files, and gives the function that asks for a page about them. */
async function viewing({ stack, work, ann, task }, files) {
  await work.commit(files);
  succeeded(await work.push("HEAD:viewed"));
  const browser = await signedIn(stack, ann);
  return (query) => browser.get(`/${task.path}.git?ref=viewed&${query}`);
}

export const PAGES = {
  async "a form of the pages"([most], { stack }) {
    await answers(visitor(stack).signIn("ann", letters(most)), 413, /too much text/);
  },
  async "a sign-in link"([days, , most], { api, bob, stack }) {
    const make = (body) => api("POST", `/users/${bob.login}/links`, body);
    await answers(make({ minutes: days * 1440 + 1 }), 400, /43200/);
    const links = [];
    while (links.length <= most) links.push((await answers(make({}), 201)).body.url);
    await answers(visitor(stack).useLink(links[0]), 404, /no longer valid/);
    await answers(visitor(stack).useLink(links[1]), 200);
  },
  async "a session of the pages"([, , most], { stack, bob }) {
    const browsers = [];
    while (browsers.length <= most) browsers.push(await signedIn(stack, bob));
    assert.deepEqual([await browsers[0].login(), await browsers[1].login()], [null, bob.login]);
  },
  async "a path that a listing links to"([most], scene) {
    const folder = many(5, () => letters(200)).join("/");
    const [near, far] = [`${folder}/n`.padEnd(most, "n"), `${folder}/f`.padEnd(most + 1, "f")];
    const view = await viewing(scene, { [near]: "", [far]: "" });
    const { html, text } = await answers(view(`path=${folder}`), 200);
    assert.match(text, /ffff/);
    assert.deepEqual([/href="[^"]*nnnn/.test(html), /href="[^"]*ffff/.test(html)], [true, false]);
  },
  async "a file or diff on a page"([bytes, lines, length, count], scene) {
    const files = {
      "large.txt": `${`${letters(999)}\n`.repeat(bytes / 1000)}THE END`,
      "tall.txt": `${"a\n".repeat(lines)}THE END`,
      "wide.txt": `${letters(length)}THE END`,
    };
    const view = await viewing(scene, files);
    for (const query of [...Object.keys(files).map((name) => `path=${name}`), "view=commit"]) {
      const { text } = await answers(view(query), 200);
      assert.ok(/too (long|large)/.test(text) && !text.includes("THE END"), query);
    }
    const crowded = await viewing(scene, Object.fromEntries(many(count + 1, (index) => [`many/${index}`, "a"])));
    assert.equal((await crowded("view=commit")).html.match(/<section class="patch"/g).length, count);
  },
  async "an image shown on its page"([most], scene) {
    const view = await viewing(scene, { "small.png": Buffer.alloc(10), "large.png": Buffer.alloc(most + 1) });
    assert.match((await answers(view("path=small.png"), 200)).html, /<img /);
    assert.doesNotMatch((await answers(view("path=large.png"), 200)).html, /<img /);
  },
  async blame([, bytes], scene) {
    // Git's answer holds the first line of each commit's message.
    await scene.work.commit({ "blamed.txt": letters(bytes) });
    await scene.work.must("commit", "--amend", "--quiet", "--file", "blamed.txt");
    const view = await viewing(scene, {});
    await answers(view("view=blame&path=blamed.txt"), 413, /too large to blame/);
  },
};
