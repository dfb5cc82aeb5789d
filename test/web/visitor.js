// A browser's part in plain HTTP: it keeps a cookie, follows redirects, and sends the forms that a page holds.
import assert from "node:assert/strict";

const ENTITIES = { amp: "&", lt: "<", gt: ">", quot: '"', "#39": "'", "#x27": "'" };
export const unescaped = (html) => html.replace(/&(amp|lt|gt|quot|#39|#x27);/g, (_, name) => ENTITIES[name]);

export function visitor(stack) {
  const self = {
    cookie: "",

    /** One request, as it stands. `path` is below the prefix, or from the root of the host. */
    async request(path, { headers, ...options } = {}) {
      const url = path.startsWith(new URL(`${stack.http}/`).pathname) ? new URL(path, stack.http) : stack.http + path;
      const response = await fetch(url, {
        redirect: "manual",
        headers: { cookie: self.cookie, ...headers },
        ...options,
      });
      self.cookie = response.headers.get("set-cookie")?.split(";")[0] ?? self.cookie;
      const bytes = Buffer.from(await response.arrayBuffer());
      const html = bytes.toString();
      const text = unescaped(html.replace(/<\/(td|th|tr|li|div|p|h\d)>/g, " ").replace(/<[^>]*>/g, "")).replace(
        / +/g,
        " ",
      );
      return { path, status: response.status, headers: response.headers, bytes, html, text };
    },

    async get(path, options) {
      const page = await self.request(path, options);
      return page.status === 303 ? self.get(page.headers.get("location")) : page;
    },

    /** A page that must be there. */
    async open(path) {
      const page = await self.get(path);
      assert.equal(page.status, 200, page.text);
      return page;
    },

    follow: (page, label) => self.open(linkOf(page, label)),

    submit(page, action, fields = {}, headers = {}) {
      const form = formOf(page, action);
      return self.get(form.action, {
        method: "POST",
        body: new URLSearchParams({ ...form.hidden, ...fields }),
        headers,
      });
    },

    async signIn(name, password) {
      return self.submit(await self.get("/-/sign-in"), "/-/sign-in", { name, password });
    },

    async useLink(url) {
      const page = await self.get(linkPath(url));
      return page.status === 200 ? self.submit(page, "/-/link") : page;
    },

    /** The login that the pages take this visitor for, or null. */
    async login() {
      return /<nav aria-label="Account"><span class="quiet">(.*?)</.exec((await self.get("/")).html)?.[1] ?? null;
    },
  };
  return self;
}

export async function signedIn(stack, { login, token }, secret = token) {
  const browser = visitor(stack);
  const page = await browser.signIn(login, secret);
  assert.equal(page.status, 200, page.text);
  return browser;
}

export const linkPath = (url) => url.slice(url.indexOf("/-/link")).trim();

export function linkOf(page, label) {
  const links = [...page.html.matchAll(/<a [^>]*?href="([^"]*)"[^>]*>(.*?)<\/a>/g)];
  const link = links.find(([, , inside]) => unescaped(inside.replace(/<[^>]*>/g, "")) === label);
  assert.ok(link, `no link "${label}" in: ${page.text.slice(0, 2000)}`);
  return unescaped(link[1]);
}

/** The last form of the page whose action ends so. */
export function formOf(page, ending) {
  const forms = [...page.html.matchAll(/<form method="post" action="([^"]*)".*?<\/form>/gs)];
  const [html, action] =
    forms.findLast((form) => form[1].endsWith(ending)) ?? assert.fail(`no ${ending}: ${page.text}`);
  const inputs = [...html.matchAll(/type="hidden" name="(\w+)" value="([^"]*)"/g)];
  return { action, hidden: Object.fromEntries(inputs.map(([, name, value]) => [name, unescaped(value)])) };
}

export function assertRefused(page, status, pattern) {
  assert.equal(page.status, status, page.text);
  assert.match(page.text, pattern);
}
