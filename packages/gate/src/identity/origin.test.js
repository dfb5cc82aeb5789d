import assert from "node:assert/strict";
import { test } from "node:test";
import { clientAddress } from "./origin.ts";

const request = (peer, forwarded) => ({
  header: (name) => ({ "x-client-address": peer, "x-forwarded-for": forwarded })[name],
});

test("X-Forwarded-For is believed only as far as trusted proxies wrote it", () => {
  const settings = { trustedProxies: ["10.0.0.0/24", "192.0.2.9", "2001:db8:1::/48"] };
  const cases = [
    ["10.0.1.1", "198.51.100.1", "10.0.1.1"],
    ["10.0.0.1", undefined, "10.0.0.1"],
    ["10.0.0.1", "203.0.113.5, 198.51.100.1", "198.51.100.1"],
    ["10.0.0.1", "203.0.113.5,198.51.100.1, 192.0.2.9", "198.51.100.1"],
    ["10.0.0.1", "10.0.0.2", "10.0.0.2"],
    ["10.0.0.1", "203.0.113.5, unknown", "10.0.0.1"],
    ["10.0.0.1", "203.0.113.5,", "10.0.0.1"],
    ["10.0.0.1", "198.51.100.1:50123", "198.51.100.1"],
    ["::ffff:10.0.0.1", "::ffff:198.51.100.1", "198.51.100.1"],
    ["2001:db8:1::7", "[2001:DB8:2:0::1]:443", "2001:db8:2::1"],
    ["unix:", "198.51.100.1", ""],
  ];
  for (const [peer, forwarded, client] of cases) {
    assert.equal(clientAddress(settings, request(peer, forwarded)), client, `${peer} forwards ${forwarded}`);
  }
});

test("settings without trustedProxies trust nobody", () => {
  for (const settings of [{}, { trustedProxies: [] }]) {
    assert.equal(clientAddress(settings, request("127.0.0.1", "198.51.100.1")), "127.0.0.1");
  }
});
