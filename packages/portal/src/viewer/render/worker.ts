/** The process that runs the Markdown and highlighting libraries. It answers each job with HTML, or null. */
import { runInNewContext } from "node:vm";
import { balanceLines, highlight } from "./highlight.ts";
import { RENDERING, type RenderJob } from "./jobs.ts";
import { renderMarkdown } from "./markdown.ts";

function render(job: RenderJob): string | null {
  if (job.kind === "markdown") return renderMarkdown(job.text, job.base);
  const html = highlight(job.text, job.name);
  return html && balanceLines(html);
}

process.on("message", (job: RenderJob) => {
  let html: string | null = null;
  try {
    // runInNewContext is used only for its timeout. That stops even a runaway regular expression, and works if the
    // portal has died meanwhile.
    html = runInNewContext("work()", { work: () => render(job) }, { timeout: RENDERING.seconds * 1000 });
  } catch {
    // The page shows plain text.
  }
  process.send?.({ html: html !== null && html.length <= RENDERING.maxHtmlLength ? html : null });
});
