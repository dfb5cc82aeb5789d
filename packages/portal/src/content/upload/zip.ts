/** Lists and checks the files of a zip. Nothing is ever unpacked to disk under its own name. */
import { crc32 } from "node:zlib";
import { quoted } from "@coursegit/core/fields";
import { Refused, throwRefusal } from "@coursegit/core/refusal";
import type { Settings } from "@coursegit/core/settings";
import { formatBytes, plural } from "@coursegit/core/text";
import type { NewFile } from "@coursegit/repos/upload/draft";
import { Entry, openPromise, type ZipFile } from "yauzl";
import {
  checkEncoding,
  checkNames,
  decodeName,
  describeGuess,
  isDesktopFile,
  isFromUnix,
  refuseClashes,
  refuseGitFolder,
  splitName,
} from "./names.ts";

export interface ZipContents {
  files: NewFile[];
  /** The `.git` folders of clones. */
  leftOut: string[];
  /** Set if the encoding of a file's name had to be guessed. */
  guess?: { encoding: string; warning: string };
}

type Limits = Pick<Settings, "maxUploadBytes" | "maxUploadFiles">;

/**
 * How many entries a zip may have beyond `maxUploadFiles`. Folders, desktop files and a clone's `.git` are entries too,
 * and are not committed.
 */
const SPARE_ENTRIES = 50_000;
const METHODS: Record<number, string> = {
  9: "Deflate64",
  12: "bzip2",
  14: "LZMA",
  93: "Zstandard",
  95: "xz",
  98: "PPMd",
};

/** The files can be read until `work` ends. */
export async function withZip<T>(
  path: string,
  options: Limits & { encoding?: string },
  work: (zipped: ZipContents) => Promise<T>,
): Promise<T> {
  checkEncoding(options.encoding);
  const zip = await openPromise(path, { autoClose: false, decodeStrings: false, validateEntrySizes: false }).catch(
    refuseBrokenZip,
  );
  try {
    return await work(await listFiles(zip, options).catch(refuseBrokenZip));
  } finally {
    zip.close();
  }
}

function refuseBrokenZip(error: unknown): never {
  // A failing disk is our fault, not the file's.
  if (error instanceof Refused || (error as NodeJS.ErrnoException).syscall) throw error;
  if (/encryption/.test(String(error))) refuseEncrypted();
  const next = "Make it again, as .zip and not as .rar, .7z or .tar, and send its bytes as the whole body.";
  throwRefusal("invalid", "This is not a zip file, or it is damaged or cut short.", next);
}

function refuseEncrypted(): never {
  throwRefusal("invalid", "The zip is encrypted.", "Make it again without a password.");
}

function tooLarge(what: string): never {
  throwRefusal("too-large", `The zip ${what}, which is the limit.`, "Leave out build output, libraries and data.");
}

async function listFiles(zip: ZipFile, options: Limits & { encoding?: string }): Promise<ZipContents> {
  const { maxUploadFiles, maxUploadBytes, encoding } = options;
  const tooMany = (): never => tooLarge(`has more than ${plural(maxUploadFiles, "file")}`);
  if (zip.entryCount > maxUploadFiles + SPARE_ENTRIES) tooMany();
  const files: NewFile[] = [];
  /** Each `.git` folder, and whether it has a HEAD, which shows that it is a real clone's. */
  const gitFolders = new Map<string, boolean>();
  let bytes = 0;
  let guess: ZipContents["guess"];
  for await (const entry of zip.eachEntry()) {
    const { name, guessed } = decodeName(entry, encoding);
    const parts = splitName(name);
    if (parts.length === 0 || isDesktopFile(parts)) continue;
    const git = parts.indexOf(".git") + 1;
    if (git > 0) {
      const folder = parts.slice(0, git).join("/");
      gitFolders.set(folder, gitFolders.get(folder) || parts.slice(git).join("/") === "HEAD");
      if (gitFolders.size > maxUploadFiles) tooMany();
      continue;
    }
    checkNames(parts);
    if (/[/\\]$/.test(name) || (entry.uncompressedSize === 0 && hasFolderAttribute(entry))) continue;
    if (files.push(toFile(zip, entry, parts.join("/"))) > maxUploadFiles) tooMany();
    if (guessed && guess?.encoding !== "cp437") guess = { encoding: guessed, warning: describeGuess(name, guessed) };
    bytes += entry.uncompressedSize;
    if (bytes > maxUploadBytes) tooLarge(`unpacks to more than ${formatBytes(maxUploadBytes)}`);
  }
  for (const [folder, isClone] of gitFolders) if (!isClone) refuseGitFolder(folder);
  if (files.length === 0) throwRefusal("invalid", "The zip has no files.", "Put your work in it.");
  refuseClashes(files.map((file) => file.path));
  return { files, leftOut: [...gitFolders.keys()], guess };
}

const unixMode = (entry: Entry): number => (isFromUnix(entry) ? entry.externalFileAttributes >>> 16 : 0);

function hasFolderAttribute(entry: Entry): boolean {
  return (entry.externalFileAttributes & 0x10) !== 0 || (unixMode(entry) & 0o170000) === 0o040000;
}

function modeOf(entry: Entry): NewFile["mode"] {
  const mode = unixMode(entry);
  if (mode === 0) return null;
  if ((mode & 0o170000) === 0o120000) return "120000";
  return mode & 0o100 ? "100755" : "100644";
}

function toFile(zip: ZipFile, entry: Entry, path: string): NewFile {
  if (entry.isEncrypted()) refuseEncrypted();
  const { compressionMethod, compressedSize, relativeOffsetOfLocalHeader, uncompressedSize: size, crc32: sum } = entry;
  if (!entry.canDecodeFileData()) {
    const why = `${quoted(path)} is compressed with ${METHODS[compressionMethod] ?? `method ${compressionMethod}`}.`;
    throwRefusal("invalid", why, "Make the zip again with the usual method, Deflate.");
  }
  // Keep only the fields that reading needs. A whole entry can hold 128 kB of comments and extra fields, for each of
  // thousands of files.
  const location = Object.assign(new Entry(), { compressionMethod, compressedSize, relativeOffsetOfLocalHeader });
  return { path, mode: modeOf(entry), size, read: () => unpack(zip, location, { path, size, sum }) };
}

/** Stops at the first byte past the declared size, so the limit on declared sizes holds for the real ones. */
async function* unpack(
  zip: ZipFile,
  location: Entry,
  declared: { path: string; size: number; sum: number },
): AsyncGenerator<Buffer> {
  const damaged = (how: string): never =>
    throwRefusal("invalid", `The zip is damaged: ${quoted(declared.path)} ${how}.`, "Make it again.");
  let [size, sum] = [0, 0];
  try {
    for await (const chunk of (await zip.openReadStreamPromise(location)) as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > declared.size) damaged("unpacks to more than its stated size");
      sum = crc32(chunk, sum);
      yield chunk;
    }
  } catch (error) {
    refuseBrokenZip(error);
  }
  if (size !== declared.size || sum !== declared.sum) damaged("does not match its checksum");
}
