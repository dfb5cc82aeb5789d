/** The online judge's routes for an assignment's repositories. */
import { quoted } from "@coursegit/core/fields";
import { throwRefusal } from "@coursegit/core/refusal";
import type { Services } from "@coursegit/gate/services";
import { ARCHIVE_FORMATS, type ArchiveFormat } from "@coursegit/repos/content/archive";
import type { Commit } from "@coursegit/repos/content/log";
import { z } from "@hono/zod-openapi";
import type { Hono } from "hono";
import { admitReader, archiveOf, logOf } from "../content/read.ts";
import { sendDownload } from "../frame/api/download.ts";
import { addJudgeRepo, deleteJudgeRepo, getJudgeRepo } from "./repos.ts";
import { type JudgeEnv, readFields } from "./requests.ts";

const REPOS = "/courses/:course/assignments/:assignment/repos";
const COMMITS_PER_PAGE = 100;
const BZIP2_NAMES = ["tbz", "tbz2", "tb2", "bz2"];

const NewRepo = z.object({
  owners: z.array(z.string()).max(1000),
  repo_name: z.string(),
  ddl: z.string(),
  additional_data: z.string().nullish(),
});

export function repoRoutes(app: Hono<JudgeEnv>, services: Services): void {
  app.post(REPOS, async (c) => {
    const { owners, repo_name: name, ddl, additional_data: additionalData = null } = await readFields(c, NewRepo);
    const repo = await addJudgeRepo(services, c.var.caller, c.req.param(), { name, owners, ddl, additionalData });
    return c.json({ ssh_url_to_repo: repo.sshUrl });
  });
  app.on(["GET", "DELETE"], `${REPOS}/:repo`, async (c) => {
    const { name, sshUrl } = await getJudgeRepo(services, c.var.caller, c.req.param());
    if (c.req.method === "DELETE") await deleteJudgeRepo(services, c.var.caller, c.req.param());
    return c.json({ name, ssh_url_to_repo: sshUrl });
  });
  app.get(`${REPOS}/:repo/download`, async (c) => {
    const { path } = await getJudgeRepo(services, c.var.caller, c.req.param());
    const format = formatOf(c.req.query("format") || "tar.gz");
    const repo = await admitReader(services, c.var.caller, { path }, "archive");
    const archive = await archiveOf(services, repo, { format, wrap: true });
    return sendDownload(c, services.log, archive, { "content-transfer-encoding": "binary" });
  });
  app.get(`${REPOS}/:repo/commits`, async (c) => {
    const { path } = await getJudgeRepo(services, c.var.caller, c.req.param());
    const repo = await admitReader(services, c.var.caller, { path }, "log");
    const { items, next } = await logOf(repo, { limit: COMMITS_PER_PAGE, cursor: c.req.query("page") || undefined });
    if (next) c.header("link", `<commits?page=${next}>; rel="next"`);
    return c.json(items.map(showCommit));
  });
}

function formatOf(name: string): ArchiveFormat {
  const format = BZIP2_NAMES.includes(name) ? "tar.bz2" : ARCHIVE_FORMATS.find((known) => known === name);
  return (
    format ?? throwRefusal("invalid", `${quoted(name)} is not a format.`, `Give one of ${ARCHIVE_FORMATS.join(", ")}.`)
  );
}

function showCommit({ id, parents, title, message, author, committer }: Commit): object {
  return {
    id,
    short_id: id.slice(0, 8),
    created_at: committer.date,
    parent_ids: parents,
    title,
    message,
    author_name: author.name,
    author_email: author.email,
    authored_date: author.date,
    committer_name: committer.name,
    committer_email: committer.email,
    committed_date: committer.date,
  };
}
