// Git LFS: a download beside the same nginx serving a plain file, and the memory that an upload takes.
import { linkSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { objectPath } from "@coursegit/repos/lfs-store";
import { lfsApi } from "../support/lfs.js";
import { run, succeeded, until } from "../support/processes.js";
import { startCoursegit } from "./clients.js";
import { comparison, figure, interleave, peakMemory } from "./measure.js";

async function randomFile(path, size) {
  const script = 'head -c "$1" /dev/urandom | tee "$2" | sha256sum';
  const { stdout } = succeeded(await run("sh", ["-c", script, "sh", String(size), path]));
  return { path, size, oid: stdout.slice(0, 64) };
}

/** Has the stack's nginx serve `file` at /plain, as fast as it can and to anyone. */
async function servePlain(stack, file) {
  const plain = join(stack.scratch, "plain");
  // The same file on disk, so that both downloads come from the same cache.
  linkSync(file, plain);
  const locations = join(stack.settings.siteDir, "nginx-locations.conf");
  writeFileSync(
    locations,
    `${readFileSync(locations, "utf8")}\nlocation = /plain { alias "${plain}"; sendfile on; }\n`,
  );
  process.kill(stack.parts.nginx.pid, "SIGHUP");
  await until("nginx's reload", async () =>
    (await fetch(`${stack.http}/plain`, { method: "HEAD" })).headers.has("etag"),
  );
}

export async function lfsTransfers(bench) {
  const stack = await startCoursegit(bench);
  const { ann, task } = await stack.classroom();
  const api = lfsApi(stack, task.path, ann.token);
  /** Milliseconds by curl's own clock. */
  async function curl({ href, header = {} }, ...options) {
    const headers = Object.entries(header).flatMap(([name, value]) => ["-H", `${name}: ${value}`]);
    const quiet = ["-sSf", "--cacert", stack.caFile, "-o", "/dev/null", "-w", "%{time_total}"];
    return Number(succeeded(await run("curl", [...quiet, ...headers, ...options, href])).stdout) * 1000;
  }
  const linkFor = async (operation, file) => (await api.batch(operation, [file])).body.objects[0].actions[operation];
  const upload = async (file) => curl(await linkFor("upload", file), "-T", file.path);
  const peaks = () => [stack.parts.portal, stack.parts.service].map(({ pid }) => peakMemory(pid));

  const megabytes = bench.size(1000);
  const small = await randomFile(join(stack.scratch, "small"), megabytes * 1e5);
  const large = await randomFile(join(stack.scratch, "large"), megabytes * 1e6);
  const atStart = peaks();
  await upload(small);
  const afterSmall = peaks();
  const milliseconds = await upload(large);
  const afterLarge = peaks();

  await servePlain(stack, objectPath(stack.repoRoot, large.oid));
  const link = await linkFor("download", large);
  const { ours, plain } = await interleave(
    { ours: () => curl(link), plain: () => curl({ href: `${stack.https}/plain` }) },
    bench.size(15),
    1,
  );
  return [
    comparison(`downloading ${megabytes} MB`, "ms", ours, "a plain file", plain, { atMost: 1.2 }),
    figure(`uploading ${megabytes} MB`, "ms", milliseconds),
    ...["portal", "gate"].flatMap((name, index) => [
      figure(`the ${name}'s peak memory before any upload`, "MB", atStart[index]),
      figure(`after uploading ${megabytes / 10} MB`, "MB", afterSmall[index]),
      figure(`after uploading ${megabytes} MB`, "MB", afterLarge[index]),
    ]),
  ];
}
