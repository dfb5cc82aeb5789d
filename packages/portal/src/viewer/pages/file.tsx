/** The pages of one file: rendered, as source, and with blame. */
import { HOW_TO_SEND } from "@coursegit/core/lfs-pointer";
import { readBlame } from "@coursegit/repos/content/blame";
import { encodePath, splitPath } from "@coursegit/repos/content/paths";
import { html, raw } from "hono/html";
import type { Child } from "hono/jsx";
import { type FileEntry, streamFile } from "../../content/large-files.ts";
import { Scrolling } from "../../frame/pages/parts.tsx";
import { visible } from "../../frame/pages/visible.ts";
import { EXCERPT, type Excerpt, readExcerpt } from "./excerpt.ts";
import { ChangeLink, Crumbs, repositoryPage } from "./frame.tsx";
import { realSize, sizeLabel } from "./large-files.ts";
import { type CommitLocation, linkTo, pathPrefix } from "./location.ts";
import { baseName, imageType, isMarkdown, nameOf } from "./names.ts";

const MAX_IMAGE_BYTES = 20_000_000;

/** Null if the file is not Markdown, is too large, or could not be rendered. It is then shown as plain text. */
export async function renderedMarkdown(location: CommitLocation, entry: FileEntry, { text }: Excerpt) {
  const { path } = entry;
  if (!isMarkdown(path) || realSize(entry) > EXCERPT.bytes) return null;
  const view = pathPrefix(linkTo(location));
  const base = { view, raw: pathPrefix(linkTo(location, { view: "raw" })), folder: encodePath(splitPath(path).folder) };
  const rendered = await location.render({ kind: "markdown", text, base });
  if (rendered === null) return null;
  return (
    <article class="card markdown" aria-label={nameOf(path)}>
      {raw(rendered)}
    </article>
  );
}

/**
 * `margin` is for blame. It gives the label for the first of a run of lines from one commit, and null for the others.
 */
async function numberedLines(location: CommitLocation, { lines, whole }: Excerpt, margin?: (index: number) => Child) {
  const highlighted = await location.render({ kind: "code", text: lines.join("\n"), name: baseName(location.path) });
  // The rows are built as strings, because JSX takes many times longer for thousands of them.
  const rows = (highlighted?.split("\n") ?? lines.map((line) => html`${line}`)).map((line, index) => {
    const [number, origin] = [index + 1, margin?.(index)];
    const who = margin ? html`<td class="who">${origin}</td>` : "";
    const row = `<tr id="L${number}"${origin && index > 0 ? ' class="starts"' : ""}>`;
    return `${row}${who}<td class="n"><a href="#L${number}">${number}</a></td><td>${line}</td></tr>`;
  });
  return (
    <>
      {!whole && <p class="notice warn">This file is too long to show in full. Raw has all of it.</p>}
      <Scrolling label="The file's lines">
        <table class="lines">{raw(rows.join(""))}</table>
      </Scrolling>
    </>
  );
}

function fileFrame(
  location: CommitLocation,
  entry: FileEntry,
  views: Record<string, string>,
  content: Child,
): Response {
  const { path, size, largeFile } = entry;
  const downloadable = size !== null && !largeFile?.missing;
  return repositoryPage(
    location,
    "files",
    <>
      <Crumbs location={location}>
        {size !== null && <span class="quiet">{sizeLabel(entry)}</span>}
        {Object.entries({ ...views, log: "History", ...(downloadable && { raw: "Raw" }) }).map(([view, label]) => (
          <a href={linkTo(location, { view }, path)}>{label}</a>
        ))}
      </Crumbs>
      {content}
    </>,
  );
}

const remark = (text: string) => <p class="card quiet">{text}</p>;
const BINARY = "This is a binary file. Raw downloads it.";
const MISSING = (
  <p class="notice warn">This is a large file (Git LFS), and its content is not on this server. {HOW_TO_SEND}</p>
);

export async function filePage(
  location: CommitLocation,
  entry: FileEntry,
  form: "rendered" | "source",
): Promise<Response> {
  const { path, type, id, largeFile } = entry;
  const size = realSize(entry);
  if (entry.size === null)
    return fileFrame(location, entry, {}, remark(`This is a submodule: another repository, at its commit ${id}.`));
  if (largeFile?.missing) return fileFrame(location, entry, {}, MISSING);
  const excerpt = await readExcerpt(await streamFile(location.visit.services, location.repo, entry));
  if (type === "symlink")
    return fileFrame(location, entry, {}, remark(`This is a symbolic link to ${visible(excerpt.text)}`));

  if (form === "rendered" && imageType(path) && size <= MAX_IMAGE_BYTES) {
    const image = <img src={linkTo(location, { view: "raw" }, path)} alt={nameOf(path)} />;
    return fileFrame(location, entry, excerpt.binary ? {} : { source: "Source" }, <p class="card picture">{image}</p>);
  }
  if (excerpt.binary || size === 0)
    return fileFrame(location, entry, {}, remark(size === 0 ? "This file is empty." : BINARY));
  const blame: Record<string, string> = largeFile ? {} : { blame: "Blame" };
  const markdown = form === "rendered" && (await renderedMarkdown(location, entry, excerpt));
  if (markdown) return fileFrame(location, entry, { source: "Source", ...blame }, markdown);
  return fileFrame(location, entry, blame, await numberedLines(location, excerpt));
}

export async function blamePage(location: CommitLocation, entry: FileEntry): Promise<Response> {
  const views = { files: "File" };
  if (entry.largeFile)
    return fileFrame(location, entry, views, remark("Git does not follow the lines of a large file."));
  const excerpt = await readExcerpt(await streamFile(location.visit.services, location.repo, entry));
  if (excerpt.binary) return fileFrame(location, entry, views, remark(BINARY));
  const blamed = await readBlame(location.repo.dir, location.commit, entry.path, excerpt.lines.length);
  const margin = (index: number): Child => {
    const commit = blamed[index];
    if (!commit || commit === blamed[index - 1]) return null;
    return [
      <ChangeLink location={location} commit={commit.id} />,
      ` ${visible(commit.author, 24)}: ${visible(commit.title, 40)}`,
    ];
  };
  return fileFrame(location, entry, views, await numberedLines(location, excerpt, margin));
}
