import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import fc from "fast-check";
import { check, damaged, textFrom } from "../../../../test/support/properties.js";
import { authorizedKeysLine, verifiedFingerprint } from "./authorized-keys.ts";
import { MAX_KEY_TEXT, parsePastedKey } from "./pasted-key.ts";

const dir = mkdtempSync(join(tmpdir(), "cg-keys-"));
after(() => rmSync(dir, { recursive: true }));

const keygen = (args, input) => execFileSync("ssh-keygen", args, { cwd: dir, input, encoding: "utf8", stdio: "pipe" });
const read = (name) => readFileSync(join(dir, name), "utf8");
const fingerprintOf = (line) => keygen(["-lf", "-"], line).split(" ")[1];
const base64Of = (line) => line.split(" ")[1];

function make(name, ...options) {
  keygen([...options, "-N", "", "-C", "ann@laptop", "-f", name]);
  return read(`${name}.pub`).trim();
}

function fieldsOf(line) {
  const fields = [];
  for (
    let rest = Buffer.from(base64Of(line), "base64");
    rest.length > 0;
    rest = rest.subarray(4 + rest.readUInt32BE())
  ) {
    fields.push(rest.subarray(4, 4 + rest.readUInt32BE()));
  }
  return fields.slice(1);
}

function lineOf(type, ...fields) {
  const parts = [type, ...fields].flatMap((field) => [[0, 0, field.length >> 8, field.length], field]);
  return `${type} ${Buffer.concat(parts.map((part) => Buffer.from(part))).toString("base64")} ann@laptop`;
}

const ed25519 = make("ed25519", "-t", "ed25519");
const rsa = make("rsa", "-t", "rsa", "-b", "2048", "-m", "PEM");
const [p256, p384, p521] = ["256", "384", "521"].map((bits) =>
  make(`p${bits}`, "-t", "ecdsa", "-b", bits, "-m", "PKCS8"),
);
// ssh-keygen makes these only with a device plugged in, but it reads them without one.
const securityKeys = [
  lineOf("sk-ssh-ed25519@openssh.com", ...fieldsOf(ed25519), "ssh:"),
  lineOf("sk-ecdsa-sha2-nistp256@openssh.com", ...fieldsOf(p256), "ssh:"),
];
const KEYS = [ed25519, rsa, p256, p384, p521, ...securityKeys];
const anyKey = fc.constantFrom(...KEYS);

test("every accepted kind of key has the fingerprint that ssh-keygen prints", () => {
  for (const line of KEYS) {
    const [type, base64] = line.split(" ");
    assert.deepEqual(parsePastedKey(line), { kind: "key", type, base64, line, fingerprint: fingerprintOf(line) });
  }
});

const wrap = (line, width, glue) =>
  line.replace(/AAAA\S+/, (key) => key.match(new RegExp(`.{1,${width}}`, "g")).join(glue));
const PASTES = {
  "CRLF and blank lines": (line) => `\r\n${line}\r\n\r\n`,
  "a byte-order mark": (line) => `\ufeff${line}`,
  "no-break spaces": (line) => line.replaceAll(" ", "\u00a0"),
  "tabs and indentation": (line) => `\t${line.replaceAll(" ", "\t")}\t`,
  "zero-width spaces and soft hyphens": (line) => wrap(line, 30, "\u200b\u00ad"),
  "typographic hyphens": (line) => line.replaceAll("-", "\u2011"),
  quotes: (line) => `"${line}"`,
  "curly quotes": (line) => `\u201c${line}\u201d`,
  "a code fence": (line) => `\`\`\`text\n${line}\n\`\`\``,
  "wrapping in a quoted mail": (line) => `> ${wrap(line, 60, "\r\n> ")}`,
  "the prompts around it": (line) => `$ cat id.pub\n${line}\n$ `,
  "UTF-16 read as UTF-8": (line) => Buffer.from(`\ufeff${line}\r\n`, "utf16le").toString(),
  "lost padding": (line) => line.replace(/=+ /, " "),
};
for (const [name, paste] of Object.entries(PASTES)) {
  test(`a key pasted with ${name} is stored as the clean one`, () => {
    for (const line of KEYS) assert.equal(parsePastedKey(paste(line)).line, line);
  });
}

test("a key wrapped at any width is stored as the clean one", () => {
  check(
    fc.property(
      anyKey,
      fc.integer({ min: 4, max: 100 }),
      fc.constantFrom("\n", "\r\n", " ", "\n  "),
      (line, width, glue) => {
        assert.equal(parsePastedKey(wrap(line, width, glue)).line, line);
      },
    ),
  );
});

test("a key without its comment, or its type, is still that key", () => {
  const bare = ed25519.replace(" ann@laptop", "");
  for (const text of [bare, base64Of(ed25519)]) assert.equal(parsePastedKey(text).line, bare);
});

test("PuTTY's form is converted, also with its line breaks lost", () => {
  for (const name of ["ed25519", "rsa", "p521"]) {
    const line = read(`${name}.pub`).trim();
    const putty = keygen(["-ef", `${name}.pub`]).replace(/Comment: .*/, 'Comment: "ann@laptop"');
    const forms = [putty.replaceAll("\n", "\r\n"), putty.replaceAll("\n", " "), putty.replace("ann@", "ann\\\n@")];
    for (const text of [putty, ...forms, putty.replaceAll("--", "\u2014"), putty.replaceAll(" ", "\u00a0")])
      assert.equal(parsePastedKey(text).line, line, text);
  }
});

test("a private key is refused in every form, and never echoed", () => {
  const ppk = `PuTTY-User-Key-File-3: ssh-ed25519\r\nEncryption: none\r\nPublic-Lines: 2\r\n${base64Of(ed25519)}\r\nPrivate-Lines: 1\r\nAAAAIHNlY3JldA==\r\n`;
  const sshCom = "---- BEGIN SSH2 ENCRYPTED PRIVATE KEY ----\nP2/56wAAAgIAAAA3\n";
  const whole = [read("ed25519"), read("rsa"), read("p256"), ppk, sshCom];
  const mangled = [
    read("ed25519").replace(/-----.*/g, ""),
    read("rsa").replaceAll("-----", "\u2014"),
    `${ed25519}\n${read("ed25519")}`,
  ];
  for (const text of [...whole, ...mangled]) {
    const refusal = parsePastedKey(text);
    assert.match(`${refusal.why} ${refusal.next}`, /private key.*Use the \.pub file/);
    assert.doesNotMatch(JSON.stringify(refusal), /[\w+/]{16}/);
  }
});

test("a certificate, DSA and short RSA are refused, naming the cause", () => {
  keygen(["-s", "ed25519", "-I", "ann", "p256.pub", "rsa.pub"]);
  for (const name of ["p256", "rsa"]) assert.match(parsePastedKey(read(`${name}-cert.pub`)).why, /certificate/);
  // OpenSSH 10 can no longer make one.
  assert.match(
    parsePastedKey(lineOf("ssh-dss", ...[128, 20, 128, 128].map((size) => Buffer.alloc(size, 1)))).why,
    /DSA/,
  );
  assert.match(parsePastedKey(make("short", "-t", "rsa", "-b", "1024")).why, /1024 bits/);
});

test("options and second keys are refused, not dropped", () => {
  for (const options of [
    'command="id"',
    'from="10.*",no-pty',
    "restrict",
    "cert-authority",
    "verify-required",
    "NO-PTY",
  ]) {
    assert.match(parsePastedKey(`${options} ${ed25519}`).why, /Options/, options);
  }
  for (const text of [
    `${ed25519}\n${rsa}`,
    `${ed25519} ${rsa}`,
    keygen(["-ef", "rsa.pub"]) + ed25519,
    `${base64Of(ed25519)}\n${base64Of(rsa)}`,
  ]) {
    assert.match(parsePastedKey(text).why, /more than one key/);
  }
});

test("a key that is cut short, mislabelled, padded or off its curve is damaged", () => {
  const [exponent, modulus] = fieldsOf(rsa);
  const [curve, point] = fieldsOf(p256);
  for (const text of [
    `ssh-rsa ${base64Of(ed25519)}`,
    lineOf("ssh-rsa", exponent, [0, ...modulus]),
    lineOf("ssh-rsa", [1], modulus),
    lineOf("ssh-ed25519", ...fieldsOf(ed25519), "more"),
    lineOf("ecdsa-sha2-nistp256", curve, [...point.subarray(0, -1), point.at(-1) ^ 1]),
  ]) {
    assert.match(parsePastedKey(text).why, /damaged/, text);
  }
  check(
    fc.property(anyKey, fc.nat(), (line, cut) => {
      const whole = line.replace(/=* ann@laptop/, "");
      assert.equal(parsePastedKey(whole.slice(0, cut % whole.length)).kind, "refused");
    }),
  );
});

test("any text gives a refusal, or one clean line that reads back as the same key", () => {
  const pieces = textFrom(
    ed25519,
    "ssh-rsa ",
    "AAAA",
    "---- BEGIN SSH2 PUBLIC KEY ----\n",
    "Comment: ",
    base64Of(p256),
    "\n",
  );
  check(
    fc.property(fc.oneof(damaged(anyKey), pieces), (text) => {
      const key = parsePastedKey(text);
      if (key.kind === "refused") return assert.doesNotMatch(key.why + key.next, /AAAA\w/);
      assert.match(key.line, /^[\w@.-]+ [\w+/=]+( \P{Cc}+)?$/u);
      assert.equal(parsePastedKey(key.line).fingerprint, key.fingerprint);
    }),
    2000,
  );
});

test("long runs of one character are refused", () => {
  for (const start of ["x", "ssh-rsa AAAA", "---- BEGIN SSH2 PUBLIC KEY ----\nx"]) {
    for (const run of ['"', "-", " ", "A ", "\n", "= "]) {
      assert.equal(parsePastedKey(`${start.padEnd(MAX_KEY_TEXT - 1, run)}x`).code, "invalid");
    }
  }
  assert.equal(parsePastedKey(ed25519.padEnd(MAX_KEY_TEXT + 1)).code, "too-large");
});

test("the line for sshd holds our options and the key, and nothing that the user wrote", () => {
  const key = parsePastedKey(`${ed25519}",command="id`);
  const line = authorizedKeysLine("/etc/course git/launcher", key, "shell");
  const command = `exec /bin/sh '/etc/course git/launcher' shell ${key.fingerprint}`;
  assert.equal(line, `restrict,command="${command}" ssh-ed25519 ${key.base64}`);
  assert.equal(fingerprintOf(line), key.fingerprint);
  assert.throws(() => authorizedKeysLine("/it's", key, "shell"), /without quotes/);
  assert.throws(() => authorizedKeysLine("/launcher", { ...key, base64: "A\nB" }, "shell"), /not a checked key/);
});

test("sshd's note gives an identity only if it names exactly one key", () => {
  const note = (line) => `publickey ${line.replace(" ann@laptop", "")}\n`;
  assert.equal(verifiedFingerprint(`password\n${note(rsa)}`), fingerprintOf(rsa));
  for (const text of ["", "password\n", note(rsa) + note(ed25519)]) assert.equal(verifiedFingerprint(text), null);
});
