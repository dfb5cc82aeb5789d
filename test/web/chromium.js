import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

/** Headless, and with nothing to say to the network. */
export function launchChromium() {
  const executablePath = process.env.PATH.split(delimiter)
    .map((dir) => join(dir, "chromium"))
    .find(existsSync);
  assert.ok(executablePath, "chromium is not on PATH. npm test installs it.");
  const quiet = ["gpu", "quic", "background-networking", "component-update", "sync"].map((part) => `--disable-${part}`);
  const args = [
    ...quiet,
    "--no-first-run",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  ];
  return chromium.launch({ executablePath, args, timeout: 300_000 });
}

/** A page of its own, which notes every complaint of the content security policy and every address that it asks for. */
export async function newTab(browser, options = {}) {
  const context = await browser.newContext({ ignoreHTTPSErrors: true, ...options });
  context.setDefaultTimeout(120_000);
  const page = await context.newPage();
  const [violations, requested] = [[], []];
  page.on("console", (message) => /Content Security Policy/.test(message.text()) && violations.push(message.text()));
  page.on("request", (request) => requested.push(request.url()));
  return { page, violations, requested };
}
