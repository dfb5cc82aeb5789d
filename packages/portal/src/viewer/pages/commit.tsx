/** The page of one commit, with its diff. */
import { zoneOf } from "@coursegit/core/places";
import { changedFiles, streamPatch } from "@coursegit/repos/content/diff";
import { readCommit } from "@coursegit/repos/content/log";
import { type FileChange, withLargeChanges } from "../../content/large-files.ts";
import { Scrolling } from "../../frame/pages/parts.tsx";
import { visible, visibleLines } from "../../frame/pages/visible.ts";
import { readExcerpt } from "./excerpt.ts";
import { ChangeLink, repositoryPage } from "./frame.tsx";
import { Byline } from "./history.tsx";
import { largeChangeLabel } from "./large-files.ts";
import { type CommitLocation, linkTo, MAX_LINKED_PATH } from "./location.ts";
import { nameOf } from "./names.ts";
import { type PatchLine, splitPatch } from "./patch.ts";

const MAX_FILES = 200;
const TONES = { hunk: "none", added: "good", removed: "bad", kept: undefined };

export async function commitPage(asked: CommitLocation): Promise<Response> {
  const { repo, commit } = asked;
  const location = { ...asked, ref: commit };
  const { title, message, author, parents } = await readCommit(repo.dir, commit);
  const parent = parents[0] ?? null;
  const [files, patch] = await Promise.all([
    changedFiles(repo.dir, parent, commit, { limit: MAX_FILES }),
    streamPatch(repo.dir, parent, commit).then(readExcerpt),
  ]);
  const changes = await withLargeChanges(asked.visit.services, repo, files.items);
  const parts = splitPatch(patch.lines);
  const body = message.slice(message.indexOf("\n") + 1 || message.length).trim();
  return repositoryPage(
    location,
    "log",
    <>
      <section class="card">
        <h2>{visible(title) || "(no message)"}</h2>
        {body && <pre class="message">{visibleLines(body)}</pre>}
        <p>
          <Byline by={author} zone={zoneOf(repo.facts)} />
        </p>
        <div class="actions">
          <span class="mono quiet">{commit}</span>
          {parents.slice(0, 8).map((id) => (
            <span class="quiet">
              after <ChangeLink location={location} commit={id} />
            </span>
          ))}
          <a href={linkTo(location)}>Browse the files</a>
          <a href={linkTo(location, { view: "patch" })}>Patch</a>
        </div>
      </section>
      {(files.next || !patch.whole) && (
        <p class="notice warn">This commit is too large to show in full. Patch has all of it.</p>
      )}
      {files.items.length === 0 && <p class="quiet">This commit changes no file.</p>}
      {changes.map((file, index) => fileChange(location, file, parts[index] ?? []))}
    </>,
  );
}

function fileChange(location: CommitLocation, file: FileChange, patch: PatchLine[]) {
  const { path, oldPath, change, additions, deletions } = file;
  const large = largeChangeLabel(file);
  // A pointer's lines would pass for the file's. Only a file that is an ordinary one afterwards has lines to show.
  const lines = file.largeFile ? [] : file.oldLargeFile ? patch.filter(({ kind }) => kind !== "removed") : patch;
  const linked = change !== "deleted" && path.length <= MAX_LINKED_PATH;
  return (
    <section class="patch">
      <h3>
        {linked ? <a href={linkTo(location, {}, path)}>{nameOf(path)}</a> : nameOf(path)}{" "}
        <span class="quiet">{oldPath ? `renamed from ${nameOf(oldPath)}` : change}</span>{" "}
        {large || additions === null ? (
          <span class="quiet">({large ?? "binary or very large"})</span>
        ) : (
          [<span class="count good">+{additions}</span>, " ", <span class="count bad">−{deletions}</span>]
        )}
      </h3>
      {lines.length > 0 && (
        <Scrolling label={`Changes to ${nameOf(path)}`}>
          <table class="lines">
            {lines.map(({ kind, before, after, text }) => (
              <tr class={TONES[kind]}>
                <td class="n">{before}</td>
                <td class="n">{after}</td>
                <td>{text}</td>
              </tr>
            ))}
          </table>
        </Scrolling>
      )}
    </section>
  );
}
