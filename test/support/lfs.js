// Real git-lfs on top of git-client.js, and its HTTP API by hand for what git-lfs itself would never send.
import { createHash, randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gitClient } from "./git-client.js";
import { bearer, rawRequest } from "./raw-http.js";

/** What `git lfs install` sets. git-lfs then adds its hooks to a clone when it first filters a file there. */
const INSTALLED = [
  "'filter.lfs.process=git-lfs filter-process'",
  "'filter.lfs.clean=git-lfs clean -- %f'",
  "'filter.lfs.smudge=git-lfs smudge -- %f'",
  "'filter.lfs.required=true'",
  // By default git-lfs repeats a refused request for half a minute.
  "'lfs.transfer.maxretries=1' 'lfs.ssh.retries=0'",
].join(" ");

/** Commit this with the files: it has git-lfs take every `*.bin`. */
export const TRACK_BIN = { ".gitattributes": "*.bin filter=lfs diff=lfs merge=lfs -text\n" };

/** Like `person.via(transport)`, on a computer that has git-lfs installed. Without a person, it is nobody's. */
export function lfsClient(stack, transport, person = undefined, secret = person?.token) {
  return lfsInstalled(gitClient(stack, transport, person && { name: person.login, secret, keyFile: person.keyFile }));
}

/** Installs git-lfs for one of git-client.js's clients. */
export function lfsInstalled(client) {
  client.env.GIT_CONFIG_PARAMETERS += ` ${INSTALLED}`;
  return client;
}

/** A file that no other test has, with the pointer that git-lfs commits for it. */
export function largeFile(size = 3000) {
  return largeFileOf(randomBytes(size));
}

export function largeFileOf(bytes) {
  const size = bytes.length;
  const oid = createHash("sha256").update(bytes).digest("hex");
  return { bytes, oid, size, pointer: `version https://git-lfs.github.com/spec/v1\noid sha256:${oid}\nsize ${size}\n` };
}

/** The bytes of a file in a work tree. */
export const checkedOut = (work, name) => readFileSync(join(work.dir, name));

/** The LFS endpoints of one repository, with a token or a ticket, or with null for nobody. */
export function lfsApi(stack, path, token) {
  const headers = token ? bearer(token) : {};
  const url = (endpoint) => `${new URL(stack.http).pathname.replace(/\/$/, "")}/${path}.git/info/lfs/${endpoint}`;
  async function call(method, endpoint, body = undefined) {
    const sent = Buffer.isBuffer(body) ? body : JSON.stringify(body);
    const answer = await rawRequest(stack, url(endpoint), { method, headers, body: sent });
    return { ...answer, body: /json/.test(answer.headers["content-type"]) ? JSON.parse(answer.text) : undefined };
  }
  return {
    url,
    headers,
    call,
    batch: (operation, files) =>
      call("POST", "objects/batch", { operation, objects: files.map(({ oid, size }) => ({ oid, size })) }),
    /** Much quicker than a push by git-lfs. */
    upload: ({ oid, size, bytes }) => call("PUT", `objects/${oid}?size=${size}`, bytes),
    async download({ oid }, more = {}) {
      const response = await fetch(new URL(url(`objects/${oid}`), stack.http), { headers: { ...headers, ...more } });
      return { status: response.status, headers: response.headers, bytes: Buffer.from(await response.arrayBuffer()) };
    },
  };
}
